"""Martin's Nusselt number, against ht."""

import time
from collections.abc import Iterator

import numpy as np
from ht import Nu_plate_Martin
from numpy.lib.introspect import opt_func_info

from benchmarks.timing import Race, in_turn, require_agreement
from phxlib import nusselt_martin

POINTS, CALLS = 1_000_000, 100_000


def _sweep_target() -> tuple[float, str]:
    """Without vector instructions, NumPy's log, exp and power take nearly all that 35 allows."""
    routine = opt_func_info("^power$", "float64")["power"]["ddd"]["current"]
    if routine.startswith("baseline"):
        return 20, "NumPy has no vector power for this processor; with one, the target is 35"
    return 35, ""


def races() -> Iterator[Race]:
    """With an enlargement of 1, both work on the same diameter."""
    draw = np.random.default_rng(0)
    Re, Pr, angle = draw.uniform((200, 1, 25), (1e4, 10, 65), (POINTS, 3)).T.copy()
    columns = Re.tolist(), Pr.tolist(), angle.tolist()

    def loop() -> list[float]:
        return [
            Nu_plate_Martin(Re, Pr, angle, "VDI") for Re, Pr, angle in zip(*columns, strict=True)
        ]

    deviation = np.abs(nusselt_martin(Re, Pr, angle, 1.0) / loop() - 1).max()
    require_agreement("Martin's Nu", deviation, 1e-12)
    times = in_turn(lambda: nusselt_martin(Re, Pr, angle, 1.0), loop, 5)
    yield Race("Martin's Nu, 10⁶ points, all varying", *times, 5)

    times = in_turn(
        lambda: nusselt_martin(Re, 4.0, 60.0, 1.0),
        lambda: [Nu_plate_Martin(one, 4.0, 60.0, "VDI") for one in columns[0]],
        9,
        time.process_time,
    )
    yield Race("The same, Re alone varying", *times, *_sweep_target())

    some = columns[0][:CALLS]
    ours, peer = in_turn(
        lambda: [nusselt_martin(one, 4.0, 60.0, 1.0) for one in some],
        lambda: [Nu_plate_Martin(one, 4.0, 60.0, "VDI") for one in some],
        9,
    )
    yield Race("One scalar call, checks included", ours / CALLS, peer / CALLS, 1 / 3)
