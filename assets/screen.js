// What the stylesheets cannot do alone: the room left for the lead figure, the first look, the form's folds
// and the lettering of 3D scenes.
(function () {
  const root = document.documentElement;

  // The lead figure fills the screen below `--above`. Opening the verdict's fold pushes it down instead.
  function measure() {
    const isPresenting = root.matches(".presenting");
    const figure = document.querySelector(isPresenting ? "[data-slide]" : ".fills-screen:not([data-enlarged])");
    if (!figure) return;
    const fold = isPresenting ? null : document.querySelector(".verdict details[open] .grounds");
    const above = figure.getBoundingClientRect().top + window.scrollY - (fold?.offsetHeight ?? 0);
    root.style.setProperty("--above", `${Math.round(above)}px`);
  }

  // An error may be in a fold, or far down the form. One that already shows must not pull the form back.
  const shownErrors = new WeakSet();
  function revealErrors() {
    for (const error of [...document.querySelectorAll(".field-error")].reverse()) {
      if (!error.firstChild) shownErrors.delete(error);
      else if (!shownErrors.has(error)) {
        shownErrors.add(error);
        for (let fold = error; (fold = fold.parentElement.closest("details")); ) fold.open = true;
        const { top, bottom } = error.parentElement.getBoundingClientRect();
        if (top < 0 || bottom > window.innerHeight - 70) error.closest(".inputs").scrollBy(0, top - window.innerHeight / 3);
      }
    }
  }

  // The server's first look gives way, part by part, to the page's own verdict and figure.
  function handOver() {
    const look = document.getElementById("first-look");
    if (!look || !document.querySelector(".result .verdict, .result.stale, .panel .notice, .plain-page")) return;
    look.querySelector(".verdict")?.remove();
    const figure = document.querySelector(".result .fills-screen");
    if (figure && !figure.querySelector(".main-svg") && !root.matches(".presenting")) {
      look.style.top = `${figure.getBoundingClientRect().top + window.scrollY}px`;
    } else look.remove();
  }

  function letterScenes() {
    const colour = root.dataset.mantineColorScheme === "dark" ? "#cfd7e2" : undefined;
    for (const canvas of document.querySelectorAll(".gl-container canvas")) {
      const plot = canvas.closest(".js-plotly-plot");
      if (!plot.layout?.scene || plot.layout.scene.xaxis?.color === colour) continue;
      const changes = ["x", "y", "z"].map((letter) => [`scene.${letter}axis.color`, colour ?? null]);
      window.Plotly.relayout(plot, Object.fromEntries(changes));
    }
  }

  let isQueued = false;
  function update() {
    handOver();
    if (isQueued) return;
    isQueued = true;
    requestAnimationFrame(() => {
      isQueued = false;
      window.aeroriskMarkSlide();
      measure();
      revealErrors();
      letterScenes();
    });
  }
  new MutationObserver(update).observe(root, { childList: true, subtree: true, attributeFilter: ["data-mantine-color-scheme"] });
  window.addEventListener("resize", update);

  document.addEventListener(
    "toggle",
    ({ target }) => {
      if (!target.dataset.fields || !target.open) return;
      window.dash_clientside.set_props({ ...JSON.parse(target.id), type: "opened" }, { data: true });
    },
    true,
  );
})();
