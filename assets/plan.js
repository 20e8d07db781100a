// Clicks on a plan view: on a runway's name they choose it, and on the ground they place an obstacle.
(function () {
  const NEAR_PX = 26, STILL_PX = 4;
  const chosenSoFar = {};
  let press;

  function nearestRunway(plot, x, y) {
    const { xaxis, yaxis } = plot._fullLayout;
    const ends = plot._fullData.find((trace) => trace.meta === "runways");
    const distances = Array.from(ends.x, (east, index) => Math.hypot(xaxis.l2p(east) - x, yaxis.l2p(ends.y[index]) - y));
    const least = Math.min(...distances);
    return least < NEAR_PX ? ends.customdata[distances.indexOf(least)] : undefined;
  }

  function use(plot, event) {
    const { plan, analysis } = plot.layout.meta;
    const { xaxis, yaxis } = plot._fullLayout;
    const box = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    const patch = (data) => window.dash_clientside.set_props(`${analysis}--patch`, { data });
    const runway = plan.runway_fields.length ? nearestRunway(plot, x, y) : undefined;
    if (runway) {
      // The study changes only once every runway is chosen: half a new pair is seldom a pair.
      const names = (chosenSoFar[analysis] = [...(chosenSoFar[analysis] ?? []), runway]);
      if (names.length < plan.runway_fields.length) return window.aeroriskToast(`Runway ${runway}. Now click the other runway…`);
      delete chosenSoFar[analysis];
      window.aeroriskToast(`Runway${names.length > 1 ? "s" : ""} ${names.join(" and ")}.`);
      patch(Object.fromEntries(plan.runway_fields.map((field, index) => [field, names[index]])));
    } else if (plan.places) {
      const [table, row] = plan.places;
      const degrees = (value) => Number(value.toFixed(5));
      const lat_deg = degrees(plan.lat_deg + yaxis.p2l(y) / plan.north_m_per_deg);
      const lon_deg = degrees(plan.lon_deg + xaxis.p2l(x) / plan.east_m_per_deg);
      window.aeroriskToast(`Placed at ${lat_deg}, ${lon_deg}. Enter its height in the table.`);
      patch({ [`+${table}`]: { ...row, lat_deg, lon_deg } });
    }
  }

  // plotly covers the page between press and release, so it is the press that tells which figure was hit.
  document.addEventListener(
    "pointerdown",
    (event) => {
      const plot = event.button === 0 && event.target.matches(".nsewdrag") && event.target.closest(".js-plotly-plot");
      press = plot && plot.layout.meta?.plan ? { plot, event } : undefined;
    },
    true,
  );
  // A second click in quick succession is plotly's way to zoom out, and places nothing.
  let waiting;
  document.addEventListener(
    "pointerup",
    (event) => {
      const { plot, event: down } = press ?? {};
      press = undefined;
      if (!plot || Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > STILL_PX) return;
      if (waiting && Math.hypot(waiting.x - event.clientX, waiting.y - event.clientY) <= STILL_PX) {
        clearTimeout(waiting.timer);
        waiting = undefined;
        return;
      }
      const timer = setTimeout(() => ((waiting = undefined), use(plot, event)), 300);
      waiting = { timer, x: event.clientX, y: event.clientY };
    },
    true,
  );
})();
