"""Using the dashboard as an analyst does."""

import shutil
from pathlib import Path

from playwright.sync_api import expect

FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",
    "--disable-gpu-rasterization",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
]
SCREEN = {"width": 1280, "height": 720}
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


def launch(playwright):
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    return playwright.chromium.launch(executable_path=found, args=FLAGS)


class Dashboard:
    """One browser profile. `faults` gathers script errors, server errors and requests to other hosts."""

    def __init__(self, browser, server, **options):
        self.server, self.faults = server, []
        self.context = browser.new_context(**{"viewport": SCREEN, **options})
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("response", lambda r: r.status >= 500 and self.faults.append(f"{r.status} {r.url}"))
        self.page.on("request", self._check_host)
        self.page.on("dialog", lambda dialog: dialog.accept())

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.context.close()

    def reset(self):
        """As a new tab would be, but with the scripts in the browser's cache."""
        if self.page.url.startswith(self.server.url):
            self.page.evaluate("sessionStorage.clear(); localStorage.clear()")
        self.page.set_viewport_size(SCREEN)
        self.page.emulate_media(color_scheme="light")
        self.faults.clear()

    def open(self, address):
        self.page.goto(address if address.startswith("http") else self.server.url + address)
        self.page.locator("h1").wait_for()
        return self

    def field(self, name):
        """An input that is folded away is built when its group opens."""
        self.page.locator(".form").wait_for()
        self.page.locator(f'[data-fields~="{name}"]').evaluate_all("all => all.forEach(e => e.open = true)")
        return self.page.locator(f'[data-field="{name}"]')

    def unfold(self, name):
        self.field(name).evaluate("e => { while (e = e.parentElement.closest('details')) e.open = true }")
        return self.field(name)

    def fill(self, name, text):
        self.unfold(name).locator("input").first.fill(str(text))

    def choose(self, name, option, typed=None):
        box = self.unfold(name).locator("input").first
        box.click()
        if typed:
            box.fill(typed)
        self.page.get_by_role("option", name=option).first.click()

    def upload(self, name, *files, confirm=True):
        with self.page.expect_file_chooser() as chooser:
            (self.unfold(name) if isinstance(name, str) else name).get_by_text("Upload…").click()
        chooser.value.set_files(files)
        self.page.locator("#upload-preview .notice").wait_for()
        if confirm:
            self.page.get_by_role("button", name="Use this file").click()
            expect(self.page.locator("#upload-preview")).to_be_hidden()
            if isinstance(name, str):
                self.page.wait_for_url(lambda url: f"{name}=sha256" in url)

    def error(self, name):
        return self.page.locator(f'[data-field="{name}"] .field-error')

    def run(self, button="Run"):
        self.page.get_by_role("button", name=button, exact=True).last.click()

    @property
    def verdict(self):
        return self.page.locator(".result:not(.stale) .verdict h2").first

    def numbers(self):
        self.verdict.wait_for()
        return self.page.locator(".result .verdict").first.inner_text()

    def tab(self, title):
        self.page.get_by_role("tab", name=title, exact=True).click()

    def block(self, key):
        return self.page.locator(f'[data-block="{key}"]')

    def chart(self, key):
        """Waits until the figure is drawn."""
        self.block(key).locator(".main-svg").first.wait_for()
        return self.block(key).locator(".js-plotly-plot")

    def knob(self, name):
        return self.page.locator(f'[data-knob="{name}"]')

    def download(self, target):
        with self.page.expect_download() as started:
            target.click()
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def export(self, label):
        self.page.locator(".actions .menu summary").first.click()
        return self.download(self.page.get_by_role("link", name=label))

    def report(self):
        return self.download(self.page.get_by_role("link", name="Report", exact=True))[1]

    def _check_host(self, request):
        if not request.url.startswith((self.server.url + "/", "data:", "blob:", "file:")):
            self.faults.append(f"request to {request.url}")
