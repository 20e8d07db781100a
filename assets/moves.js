// Links that take the study along. The server's rule is in components/layout/moves.py: all that it needs
// from here is the address of the page that is being left.
(function () {
  const POLL_MS = 50, LONGEST_WAIT_MS = 15000;
  const here = () => window.location.pathname + window.location.search;
  let editedAt = 0;

  // An edit that changed nothing is never checked, hence the limit.
  const isAddressBehind = () => Date.now() < editedAt + LONGEST_WAIT_MS;

  function destination(link) {
    const origin = link.dataset.move ? sessionStorage.getItem(link.dataset.move) : here();
    if (!origin) return link.href;
    const address = new URL(link.dataset.move ?? link.href, window.location.href);
    address.searchParams.set("from", origin);
    return address.href;
  }

  // Called whenever the address bar is written. `isChecked` says that it follows a check of the form.
  window.aeroriskAddressWritten = (analysis, isChecked) => {
    const inTopBar = document.querySelector(`.top-bar a[data-pages~="${analysis}"]`);
    if (inTopBar && document.querySelector(".form")) sessionStorage.setItem(inTopBar.dataset.move, here());
    if (isChecked) editedAt = 0;
  };

  for (const [kind, part] of [["input", ".form input:not([aria-haspopup])"], ["click", ".form-option:not([data-checked])"]]) {
    document.addEventListener(kind, ({ target }) => target.closest(part) && (editedAt = Date.now()), true);
  }

  // On the press too, so that "open in a new tab" and "copy link" get the study.
  for (const kind of ["pointerdown", "click"]) {
    document.addEventListener(kind, (event) => {
      const link = event.target.closest("a[href]");
      if (!link || !(link.dataset.move || /^https?:[^?]*\/go\/[\w-]+(\?|$)/.test(link.href))) return;
      link.href = destination(link);
      if (kind !== "click" || !isAddressBehind() || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      const timer = setInterval(() => {
        if (isAddressBehind()) return;
        clearInterval(timer);
        window.location.assign(destination(link));
      }, POLL_MS);
    });
  }
})();
