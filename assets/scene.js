// A 3D scene saves its camera in the layout that it was first drawn with. Dash replaces that layout, and redraws
// from its own when a drag ends, which would undo the drag. So the camera goes into the current layout first.
for (const type of ["mousemove", "mouseup", "touchend", "wheel"]) {
  document.addEventListener(
    type,
    (event) => {
      const plot = event.target.closest?.(".js-plotly-plot");
      const scene = plot?._fullLayout?.scene?._scene;
      if (scene && (type !== "mousemove" || event.buttons)) plot.layout.scene.camera = scene.getCamera();
    },
    { capture: true, passive: true },
  );
}
