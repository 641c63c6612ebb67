"""Time our work and a peer's in turn, so that a busy moment falls on both."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

Clock = Callable[[], float]
Timed = TypeVar("Timed", float, tuple[float, float])  # seconds, alone or before a result


class Race(NamedTuple):
    """The seconds that we and a peer took for the same work, and the least ratio that will do."""

    work: str
    ours: float
    peer: float
    target: float
    remark: str = ""

    @property
    def ratio(self) -> float:
        """How many times as fast as the peer we are."""
        return self.peer / self.ours


def seconds(work: Callable[[], object], rounds: int = 1, clock: Clock = time.perf_counter) -> float:
    """Return the shortest of several runs, which is the least disturbed."""
    best = math.inf
    for _ in range(rounds):
        start = clock()
        work()
        best = min(best, clock() - start)
    return best


def shortest_of_each(
    ours: Callable[[], Timed], peer: Callable[[], Timed], rounds: int
) -> tuple[Timed, Timed]:
    """Run in turn two works that time themselves, and return the quickest run of each."""
    mine, theirs = zip(*((ours(), peer()) for _ in range(rounds)), strict=True)
    return min(mine), min(theirs)


def in_turn(
    ours: Callable[[], object],
    peer: Callable[[], object],
    rounds: int,
    clock: Clock = time.perf_counter,
) -> tuple[float, float]:
    """Return the shortest time of each."""
    return shortest_of_each(
        lambda: seconds(ours, 1, clock), lambda: seconds(peer, 1, clock), rounds
    )


def require_agreement(what: str, deviation: float, tolerance: float) -> None:
    """Stop if the two did not compute the same thing: their times would then mean nothing."""
    if not deviation <= tolerance:
        raise SystemExit(f"{what} differs from the peer's by {deviation:.1e}.")
