"""Open pages of a built site in Chromium and find their faults, for previews and tests."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from playwright.sync_api import (
    Browser,
    BrowserType,
    ConsoleMessage,
    Error,
    Page,
    Route,
    sync_playwright,
)

from .extension.npm import node_modules
from .project import ROOT, BookError

LOAD_TIMEOUT_MS = 180_000
PHONE_WIDTH = 375
NO_CHROMIUM = (
    "Chromium was not found. `make test` gets one; or install Chromium or Chrome yourself, or set "
    "CHROMIUM to the browser's path."
)
PACKAGED = ROOT / ".venv" / "chromium" / "run"
INSTALLED = (
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
PAGE_CHECKS = Path(__file__).with_name("page_checks.js").read_text(encoding="utf-8")


class NoChromiumError(BookError):
    """No browser is installed."""


@contextmanager
def chromium(profile: str | None = None) -> Iterator[Browser]:
    """Start the browser that CHROMIUM names, or else the first that is there and starts.

    With a folder for a `profile`, its first context is an ordinary window and not a private one.
    """
    with sync_playwright() as playwright:
        named = os.environ.get("CHROMIUM")
        usual = [playwright.chromium.executable_path, *INSTALLED, str(PACKAGED)]
        reason = f"CHROMIUM is {named}, but no program is there." if named else NO_CHROMIUM
        for path in filter(None, map(shutil.which, [named] if named else usual)):
            try:
                browser = _launch(playwright.chromium, path, profile)
            except Error as error:
                reason = f"{path} does not start: {error.message[:600]}"
                continue
            with browser:
                yield browser
            return
    raise NoChromiumError(reason)


def _launch(kind: BrowserType, path: str, profile: str | None) -> Browser:
    if profile is None:
        return kind.launch(executable_path=path)
    browser = kind.launch_persistent_context(profile, executable_path=path).browser
    assert browser is not None
    return browser


def stored_snapshots(page: Page) -> int:
    """Count the snapshots of Python that the browser keeps for the page's host."""
    count: int = page.evaluate(
        """async () => {
            const stores = await Promise.all((await caches.keys()).map((one) => caches.open(one)));
            const keys = (await Promise.all(stores.map((store) => store.keys()))).flat();
            return keys.filter((key) => key.url.includes("/snapshot/")).length;
        }"""
    )
    return count


def wait_for_snapshot(page: Page) -> None:
    """Wait until a live page has left its snapshot of Python for later pages."""
    deadline = time.monotonic() + LOAD_TIMEOUT_MS / 1000
    while not stored_snapshots(page):
        if time.monotonic() > deadline:
            raise BookError("The page kept no snapshot of Python: see the browser's console.")
        page.wait_for_timeout(200)


class Visit:
    """A browser tab that may reach one site only, and that records whatever goes wrong."""

    def __init__(
        self, browser: Browser, site_url: str, *, keep_snapshot: bool = False, **options: Any
    ) -> None:
        self.site_url = site_url
        self.errors: list[str] = []
        self.requests: list[str] = []
        options.setdefault("viewport", {"width": 1400, "height": 1000})
        self.context = browser.new_context(**options)
        self.context.route(lambda url: not url.startswith(site_url), self._block)
        self.context.on("request", lambda request: self.requests.append(request.url))
        if not keep_snapshot:
            self.keep_no_snapshot()
        self.page = self.context.new_page()
        self.page.on("console", self._note_console_error)
        self.page.on("pageerror", lambda error: self.errors.append(f"script error: {error}"))

    def keep_no_snapshot(self) -> None:
        """Spare the work of making Python's snapshot, which only a later page could use."""
        self.context.route(
            "**/keeper.js",
            lambda route: route.fulfill(body="close();", content_type="text/javascript"),
        )

    def _block(self, route: Route) -> None:
        self.errors.append(f"request outside the site: {route.request.url}")
        route.abort()

    def _note_console_error(self, message: ConsoleMessage) -> None:
        if message.type == "error":
            self.errors.append(f"console error: {message.text} ({message.location['url']})")

    def open(self, path: str) -> None:
        """Load a page, and wait until its maths is set and each live cell is live or has failed."""
        self.page.goto(self.site_url + path, timeout=LOAD_TIMEOUT_MS)
        self.page.wait_for_function(
            """() => [...document.querySelectorAll(".phx-live")]
                .every((cell) => ["live", "failed"].includes(cell.dataset.state))""",
            timeout=LOAD_TIMEOUT_MS,
            polling=200,
        )
        self.check("settled")

    def check(self, name: str) -> Any:
        """Run one function of page_checks.js in the page."""
        return self.page.evaluate(f"async () => {{ {PAGE_CHECKS}; return {name}(); }}")

    def faults(self) -> list[str]:
        """Return the errors so far, with any maths that is broken or was left as raw LaTeX."""
        return [*self.errors, *self.check("mathsErrors"), *self.check("rawLatex")]

    def barriers(self) -> list[str]:
        """Return axe-core's serious and critical findings on the page as it stands now."""
        self.page.evaluate((node_modules() / "axe-core" / "axe.min.js").read_text(encoding="utf-8"))
        rules = self.page.evaluate(
            "async () => (await axe.run({ resultTypes: ['violations'] })).violations"
        )
        return [
            f"{rule['id']} at {node['target'][0]}: {' '.join(node['failureSummary'].split())}"
            for rule in rules
            for node in rule["nodes"]
            if node["impact"] in ("serious", "critical")
        ]

    def hide_code(self) -> None:
        """Turn the page's code off, if it has any."""
        for switch in self.page.get_by_role("switch", name="Code", checked=True).all():
            switch.click()

    def use_theme(self, theme: Literal["light", "dark"]) -> None:
        """Change the reader's system preference, and wait for the page to follow it."""
        self.page.add_style_tag(content="* { transition: none !important; }")
        self.page.emulate_media(color_scheme=theme)
        self.page.wait_for_selector(f'html[data-theme="{theme}"]', state="attached")

    @contextmanager
    def on_a_phone(self) -> Iterator[None]:
        """Narrow the window to a phone's width for a while."""
        size = self.page.viewport_size
        assert size is not None
        self.page.set_viewport_size({"width": PHONE_WIDTH, "height": 800})
        self.check("settled")
        try:
            yield
        finally:
            self.page.set_viewport_size(size)
