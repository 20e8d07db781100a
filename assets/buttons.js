// Buttons that need no callback. Each is marked by a data attribute.
(function () {
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  let toastTimer;

  function toast(message, isFault) {
    const box = document.getElementById("toast");
    box.textContent = message;
    box.className = isFault ? "fault" : "";
    clearTimeout(toastTimer);
    if (!message.endsWith("…")) toastTimer = setTimeout(() => (box.textContent = ""), isFault ? 12000 : 1500 + 60 * message.length);
  }

  window.aeroriskToast = toast;

  async function post(address, body) {
    try {
      const response = await fetch(address, { method: "POST", body });
      if (!response.ok) return toast(await response.text(), true);
      toast("");
      return await response.json();
    } catch {
      return toast("The server did not answer. It may be down, or the file may be too large.", true);
    }
  }

  async function send(files, dataset) {
    const body = new FormData();
    for (const file of files) body.append("file", file);
    toast("Uploading…");
    const answer = await post(dataset.upload, body);
    if (answer?.go) return window.location.assign(answer.go);
    if (!answer) return;
    setProps("upload-preview", { children: "Reading the file…" });
    setProps("upload-use", { disabled: true });
    setProps("upload-dialog", { opened: true, title: answer.name });
    const destination = { patch: dataset.patch, field: dataset.name, to_inventory: dataset.toInventory };
    setProps("upload-staged", { data: { ...answer, ...destination } });
  }

  // On a page with a drop zone, a file may be dropped anywhere.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      const zone = document.querySelector(".drop-zone");
      if (!zone || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("ready", kind === "dragover");
      if (kind === "drop") send(event.dataTransfer.files, zone.dataset);
    });
  }

  const actions = {
    enlarge(button) {
      button.textContent = button.closest(".titled, .card").toggleAttribute("data-enlarged") ? "Done" : "Enlarge";
    },

    async copy() {
      try {
        await navigator.clipboard.writeText(window.location.href);
        toast("Link copied.");
      } catch {
        window.prompt("Copy this link", window.location.href);
      }
    },

    async post({ dataset }) {
      if (dataset.confirm && !window.confirm(dataset.confirm)) return;
      toast("Working…");
      const answer = await post(dataset.post);
      if (answer && dataset.patch) setProps(dataset.patch, { data: { [dataset.name]: answer.reference } });
      else if (answer?.go) window.location.assign(answer.go);
      else if (answer) window.location.reload();
    },

    upload({ dataset }) {
      const input = Object.assign(document.createElement("input"), { type: "file" });
      input.multiple = dataset.several === "True";
      input.onchange = () => send(input.files, dataset);
      input.click();
    },
  };

  document.addEventListener("click", (event) => {
    // Following the link itself would make Dash draw the page anew.
    if (event.target.matches("a.skip")) {
      event.preventDefault();
      document.getElementById("result")?.focus();
    }
    const offer = event.target.closest("a[data-start]");
    if (offer && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      // If the run cannot start, its page says why, beside the input.
      fetch(offer.dataset.start, { method: "POST" }).finally(() => window.location.assign(offer.href));
    }
    for (const menu of document.querySelectorAll("details.menu[open]")) {
      if (!menu.firstChild.contains(event.target)) menu.open = false;
    }
    for (const [name, act] of Object.entries(actions)) {
      const button = event.target.closest(`button[data-${name}]`);
      if (button) act(button);
    }
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Escape" && !target.closest(".ag-cell")) document.querySelector("[data-enlarged] [data-enlarge]")?.click();
  });

  // The bar is drawn after this script runs, and the same for every page.
  new MutationObserver((_, observer) => {
    const links = document.querySelectorAll(".top-bar nav a");
    if (!links.length) return;
    observer.disconnect();
    for (const link of links) if (window.location.pathname.startsWith(link.pathname)) link.ariaCurrent = "page";
  }).observe(document.documentElement, { childList: true, subtree: true });
})();
