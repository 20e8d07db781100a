// A 3D scene saves its camera in the layout that it was first drawn with. Dash replaces that layout, so the
// next redraw would undo the drag. This saves the camera in the current layout too.
(function () {
  const watched = new WeakSet();
  document.addEventListener("pointerover", (event) => {
    const plot = event.target.closest?.(".js-plotly-plot");
    if (!plot?.layout?.scene || watched.has(plot)) return;
    watched.add(plot);
    plot.on("plotly_relayout", (change) => {
      if (change["scene.camera"]) plot.layout.scene.camera = change["scene.camera"];
    });
  });
})();
