// Present: the verdict and one figure at a time. The arrow keys move through the figures, and on through the tabs.
(function () {
  const LETTERING_PX = Math.round(Math.max(14, window.screen.height / 54)), SMALLEST_PX = 10;
  const root = document.documentElement;
  const isOn = () => root.classList.contains("presenting");
  const result = () => document.querySelector(".panel:not(.side) > .result");
  const own = (selector) => [...(result()?.querySelectorAll(selector) ?? [])];
  // A tab without a figure shows its tables.
  const slides = () => (own(".figure").length ? own(".figure") : own("[data-block]"));
  let place = 0;

  function letter(plot, size) {
    if (!plot?.layout || plot.layout.font?.size === size) return;
    const titles = { "xaxis.title.font.size": size ?? null, "yaxis.title.font.size": size ?? null };
    window.Plotly.relayout(plot, { "font.size": size ?? null, ...(plot._fullLayout.xaxis ? titles : {}) });
  }

  // The conditions and caveats stand beside the figure, in the largest lettering at which they all fit.
  function showCaveats() {
    const [grounds] = own(".grounds");
    if (!grounds) return;
    grounds.parentElement.open = true;
    for (let size = LETTERING_PX + 2; size >= SMALLEST_PX; size--) {
      grounds.style.setProperty("--lettering", `${size}px`);
      if (grounds.scrollHeight <= grounds.clientHeight) break;
    }
  }

  function mark() {
    const all = slides();
    const current = isOn() ? all[Math.min(place, all.length - 1)] : undefined;
    for (const card of own("[data-block]")) {
      card.toggleAttribute("data-slide", card === current);
      const plot = card.querySelector(".js-plotly-plot");
      if (card === current) letter(plot, LETTERING_PX);
      else if (plot?.layout?.font?.size === LETTERING_PX) letter(plot, undefined);
    }
    if (isOn()) requestAnimationFrame(showCaveats);
  }

  function move(step) {
    const count = slides().length;
    const next = Math.min(place, count - 1) + step;
    const tabs = own(':scope > .tab-row [role="tab"]');
    const tab = tabs[tabs.findIndex((each) => each.ariaSelected === "true") + step];
    if (next >= 0 && next < count) {
      place = next;
      mark();
    } else if (tab) {
      place = step > 0 ? 0 : Infinity;
      tab.click();
    }
  }

  function setPresenting(isWanted) {
    root.classList.toggle("presenting", isWanted);
    sessionStorage.setItem("presenting", isWanted ? "1" : "");
    document.querySelector("[data-present]")?.setAttribute("aria-pressed", isWanted);
    for (const fold of own(":scope > .verdict-place details")) fold.open = isWanted;
    place = 0;
    mark();
    window.dispatchEvent(new Event("resize"));
  }

  document.addEventListener("click", (event) => {
    if (event.target.closest("[data-present]")) setPresenting(!isOn());
  });
  document.addEventListener(
    "keydown",
    (event) => {
      if (!isOn() || event.target.matches("input:not([type=radio]), textarea")) return;
      const step = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }[event.key];
      if (event.key === "Escape") setPresenting(false);
      if (!step) return;
      event.preventDefault();
      event.stopPropagation();
      move(step);
    },
    true,
  );

  // Results and figures arrive after the page does.
  window.aeroriskMarkSlide = () => {
    if (!isOn()) return;
    document.querySelector("[data-present]")?.setAttribute("aria-pressed", true);
    mark();
  };
  if (sessionStorage.getItem("presenting")) setPresenting(true);
})();
