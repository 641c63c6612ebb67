"""Sizing at a close approach with end effects, against rating one pack after another."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.timing import Race, require_agreement, shortest_of_each
from phxlib import Pack, load_case, rate, size

MILK = Path(__file__).parents[1] / "tests/files/faults/milk-regenerator.toml"
_TIMED = (
    "import sys, time, phxlib; case = phxlib.load_case(sys.argv[1]); start = time.perf_counter(); "
    "phxlib.size(case); print(time.perf_counter() - start)"
)


def _in_a_new_process(threads: str | None) -> float:
    environment = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
    environment |= {"OMP_NUM_THREADS": threads} if threads else {}
    command = [sys.executable, "-c", _TIMED, str(MILK)]
    return float(subprocess.check_output(command, env=environment))


def races() -> Iterator[Race]:
    """The peer counts plates upwards, and is told the right passes, which the search must find."""
    case = load_case(MILK)
    rate(replace(case, pack=Pack(9)))  # loads SciPy
    start = time.process_time()
    found = size(case)
    ours = time.process_time() - start

    def will_do(plates: int, side: str) -> bool:
        rating = rate(replace(case, pack=Pack(plates, passes=(4, 4), extra_channel=side)))
        return bool(rating.duty >= found.required_duty)

    start = time.process_time()
    plates = next(
        n for n in range(9, 701) if will_do(n, "hot") or (n % 2 == 0 and will_do(n, "cold"))
    )
    peer = time.process_time() - start
    require_agreement("The number of plates", abs(plates - found.best.plates), 0)
    yield Race("Sizing a milk regenerator, CPU", ours, peer, 3, f"{plates} plates in 4/4 passes")

    spin = [sys.executable, "-c", "import time\nwhile time.process_time() < 60: pass"]
    load = [subprocess.Popen(spin) for _ in range(os.cpu_count() or 1)]
    try:
        times = shortest_of_each(lambda: _in_a_new_process(None), lambda: _in_a_new_process("1"), 3)
    finally:
        for process in load:
            process.kill()
            process.wait()
    remark = "ours has BLAS's default threads, and the peer is the same with one"
    yield Race("The same, with every core busy", *times, 0.7, remark)
