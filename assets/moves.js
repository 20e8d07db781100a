// Links that take the study along. The server's rule is in components/layout/moves.py: all that it needs
// from here is the address of the page that is being left.
(function () {
  const LONGEST_WAIT_MS = 10000;
  const here = () => window.location.pathname + window.location.search;
  let typedAt = 0;
  let onChecked;

  function destination(link) {
    const origin = link.dataset.move ? sessionStorage.getItem(link.dataset.move) : here();
    if (!origin) return link.href;
    const address = new URL(link.dataset.move ?? link.href, window.location.href);
    address.searchParams.set("from", origin);
    return address.href;
  }

  // Called whenever the address bar has been brought up to date with the form.
  window.aeroriskAddressWritten = (analysis) => {
    const inTopBar = document.querySelector(`.top-bar a[data-pages~="${analysis}"]`);
    if (inTopBar && document.querySelector(".form")) sessionStorage.setItem(inTopBar.dataset.move, here());
    typedAt = 0;
    onChecked?.();
  };

  for (const [kind, part] of [["input", ".form input:not([aria-haspopup])"], ["click", '.form-option']]) {
    document.addEventListener(kind, ({ target }) => target.closest(part) && (typedAt = Date.now()), true);
  }

  // On the press too, so that "open in a new tab" and "copy link" get the study.
  for (const kind of ["pointerdown", "click"]) {
    document.addEventListener(kind, (event) => {
      const link = event.target.closest('a[href*="/go/"], a[data-move]');
      if (!link) return;
      link.href = destination(link);
      const waitMs = typedAt + LONGEST_WAIT_MS - Date.now();
      if (kind !== "click" || waitMs <= 0 || event.ctrlKey || event.metaKey) return;
      // What was typed a moment ago is not in the address yet.
      event.preventDefault();
      const timer = setTimeout(() => onChecked(), waitMs);
      onChecked = () => {
        clearTimeout(timer);
        onChecked = () => {};
        window.location.assign(destination(link));
      };
    });
  }
})();
