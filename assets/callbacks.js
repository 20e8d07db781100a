// The clientside callbacks. Ids follow components/base/ids.py.
(function () {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const context = () => dash.callback_context;
  const panelOf = (input) => input.id.split("--")[0];
  const setData = (id, data) => dash.set_props(id, { data });
  const lastBeat = {};

  window.dashMantineFunctions = { keepAll: ({ options }) => options };

  dash.aerorisk = {
    goTo(address) {
      if (address) window.location.assign(address);
    },

    say(message) {
      if (message) window.aeroriskToast(message);
    },

    showMarkdown(_clicks, children) {
      return { namespace: "dash_core_components", type: "Markdown", props: { children } };
    },

    showFaults(formFaults, runFaults) {
      const faults = { ...(Object.keys(formFaults).length ? {} : runFaults), ...formFaults };
      // A folded input is built when its group opens, and this function is then called again.
      for (const name of Object.keys(faults)) {
        document.querySelector(`[data-fields~="${CSS.escape(name)}"]`)?.setAttribute("open", "");
      }
      return context().outputs_list.map((output) => faults[output.id.name] || "");
    },

    runEnded(watch) {
      if (watch?.run) setData(`${panelOf(context().inputs_list[0])}--poke`, watch.token);
    },

    // A background callback stops polling for good after one failed request.
    watchdog(tick, beat) {
      const panel = panelOf(context().inputs_list[0]);
      if (lastBeat[panel] === beat) {
        dash.set_props(`${panel}--progress`, { children: "The server is not answering. Trying again…" });
        setData(`${panel}--poke`, tick);
      }
      lastBeat[panel] = beat;
    },

    turnKnobs(_values, _rows, defaults, view) {
      const [knobs, pickers] = context().inputs_list;
      const next = { ...view };
      for (const { id, value } of knobs) {
        const usual = defaults[0][id.name];
        const isUsual = typeof value === "number" ? value === Number(usual) : value === usual;
        if (isUsual) delete next[id.name];
        else next[id.name] = String(value);
      }
      for (const { id, value } of pickers) if (value?.length) next[id.name] = String(value[0].c0);
      if (JSON.stringify(next) === JSON.stringify(view)) return;
      const panel = panelOf(context().states_list[1]);
      setData(`${panel}--view`, next);
      setData(`${panel}--knobs`, next);
    },

    useChart() {
      const { triggered, triggered_id: id, states_list: states } = context();
      if (triggered.length !== 1 || !triggered[0].value) return;
      const { sets, drags } = states[0].find((state) => state.id.name === id.name).value.layout.meta;
      const event = triggered[0].value;
      if (sets && event.points) {
        setData(`${id.analysis}--patch`, { [sets[0]]: event.points[0].x, [sets[1]]: event.points[0].y });
      }
      drags.forEach((name, index) => {
        const ends = [event[`shapes[${index}].x0`], event[`shapes[${index}].x1`]];
        if (ends[0] === undefined) return;
        const value = ((ends[0] + ends[1]) / 2).toFixed(2);
        dash.set_props({ type: "knob", analysis: id.analysis, name }, { value });
      });
    },

    writeAddress(study, view, tab, tabs, lengths, _faults, side) {
      if (side || !study) return;
      const address = new URL(study.link, window.location.href);
      const units = lengths === "published" ? undefined : lengths;
      const isFirstTab = !tab || (tabs?.length ? tabs[0].props.value === tab : !view.tab);
      for (const [name, value] of Object.entries({ ...view, units, tab: isFirstTab ? undefined : tab })) {
        if (value !== undefined) address.search += `${address.search ? "&" : ""}view_${name}=${encodeURIComponent(value)}`;
      }
      window.history.replaceState(null, "", address);
      const isChecked = context().triggered.some(({ prop_id }) => prop_id.includes("--form-faults"));
      window.aeroriskAddressWritten(panelOf(context().inputs_list[0]), isChecked);
    },
  };
})();
