"""The time to import the library, and to get a datasheet from the command."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Race, seconds, shortest_of_each

ROOT = Path(__file__).parents[1]
_IMPORT = "import time; start = time.perf_counter(); import {}; print(time.perf_counter() - start)"


def _python(*arguments: str) -> str:
    # An installed package has its byte code ready, so ours may have too.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, cwd=ROOT, env=environment, encoding="utf-8")


def _import_seconds(name: str) -> float:
    return float(_python("-c", _IMPORT.format(name)))


def races() -> Iterator[Race]:
    """Each import is timed inside a new process."""
    times = shortest_of_each(lambda: _import_seconds("phxlib"), lambda: _import_seconds("ht"), 15)
    yield Race("import phxlib", *times, 1)


def measurements() -> Iterator[tuple[str, str]]:
    """Time the command from its start to its last line."""
    arguments = "-m", "phxlib", "rate", "examples/cooler.toml"
    yield "phx rate", f"{seconds(lambda: _python(*arguments), 5):.2f} s"
