"""The wait for a live calculator, against an earlier build of the site.

Set EARLIER_SITE to that build's html folder. Without it, only our own times are given.
"""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.timing import Race
from publishing.browser import LOAD_TIMEOUT_MS, chromium, wait_for_snapshot
from publishing.project import SITE
from publishing.server import serving

FIRST_PAGE = "notebooks/02-friction.html"
LATER_PAGES = ("notebooks/03-lyon-integral.html", FIRST_PAGE)
CALCULATOR = '.phx-live[data-state="live"]:has(.noUi-handle)'
SLOW_LINE = 20e6  # bit/s
READING_MS = 4000  # on each page
EARLIER_SITE = os.environ.get("EARLIER_SITE")
# The page's own clock is read, since Playwright looks for an element only twice a second.
STOPWATCH = f"""
    new MutationObserver((_, watcher) => {{
      if (!document.querySelector('{CALCULATOR}')) return;
      watcher.disconnect();
      requestAnimationFrame(() => setTimeout(() => (window.liveAt = performance.now())));
    }}).observe(document, {{ subtree: true, childList: true, attributeFilter: ["data-state"] }});
"""


def until_live(page: Page, url: str) -> float:
    """Open a page, and return the seconds until its first calculator is live and drawn."""
    with page.add_init_script(STOPWATCH):
        page.goto(url, wait_until="commit")
        live_at = page.wait_for_function("window.liveAt", timeout=LOAD_TIMEOUT_MS, polling=100)
        return float(live_at.json_value()) / 1000


def _waits(site: Path) -> list[float]:
    """Time a new reader's first page and later pages, in an ordinary window on the slow line."""
    with (
        serving(site, bits_per_second=SLOW_LINE) as url,
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile,
        chromium(profile) as browser,
    ):
        page = browser.contexts[0].new_page()
        waits = [until_live(page, url + FIRST_PAGE)]
        if (site / "_static/bridge/keeper.js").exists():
            wait_for_snapshot(page)
        for path in LATER_PAGES:
            page.wait_for_timeout(READING_MS)
            page.goto("about:blank")
            waits.append(until_live(page, url + path))
        return waits


_WORKS = (("First page live, 20 Mbit/s", 1), ("Second page live", 3), ("Third page live", 3))


def races() -> Iterator[Race]:
    """The two builds take turns, and each one's shortest wait counts."""
    if not EARLIER_SITE:
        return
    runs = [_waits(site) for site in (SITE, Path(EARLIER_SITE)) * 3]
    for index, (work, target) in enumerate(_WORKS):
        waits = [run[index] for run in runs]
        yield Race(work, min(waits[::2]), min(waits[1::2]), target)


def measurements() -> Iterator[tuple[str, str]]:
    """Our own times, if there is no build to race."""
    if EARLIER_SITE:
        return
    for (work, _), wait in zip(_WORKS, _waits(SITE), strict=True):
        yield work, f"{wait:.1f} s"
