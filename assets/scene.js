// A 3D scene saves its camera in the layouts that it was last drawn with. A redraw that changes nothing replaces
// those layouts, and Dash redraws from the new ones when a drag ends, which would undo the drag. So the camera
// goes into the current layouts first.
for (const type of ["mousemove", "mouseup", "touchend", "wheel"]) {
  document.addEventListener(
    type,
    (event) => {
      const plot = event.target.closest?.(".js-plotly-plot");
      const scene = plot?._fullLayout?.scene?._scene;
      if (!scene || (type === "mousemove" && !event.buttons)) return;
      for (const layout of [plot.layout, plot._fullLayout]) layout.scene.camera = scene.getCamera();
    },
    { capture: true, passive: true },
  );
}
