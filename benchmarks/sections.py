"""A CO2 gas cooler of known UA, rated in sections by us and by TESPy.

TESPy is not among the project's requirements. Without it this part only says how to get it.
"""

import time
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec

import phxlib
from benchmarks.timing import Race, require_agreement, shortest_of_each
from phxlib import Case, Datasheet, Stream

SECTIONS, UA = 50, 2500.0
CASE = Case(
    datasheet=Datasheet(UA=UA),
    hot=Stream("CO2", flow=0.1, inlet=373.15, pressure=90e5),
    cold=Stream("water", flow=0.11, inlet=288.15, pressure=3e5),
    sections=SECTIONS,
)


def _ours() -> tuple[float, float]:
    """Return the processor time and the duty."""
    start = time.process_time()
    duty = phxlib.rate(CASE).duty
    return time.process_time() - start, duty


def _tespy() -> tuple[float, float]:
    """Return the same for a new network. Only its solve is timed."""
    parts = import_module("tespy.components")
    connect = import_module("tespy.connections").Connection
    network = import_module("tespy.networks").Network(iterinfo=False)
    cooler = parts.SectionedHeatExchanger("cooler", dp1=0, dp2=0, num_sections=SECTIONS, UA=UA)
    for side, name, stream in (1, "CO2", CASE.hot), (2, "water", CASE.cold):
        inlet = connect(parts.Source(f"{name} in"), "out1", cooler, f"in{side}")
        network.add_conns(inlet, connect(cooler, f"out{side}", parts.Sink(f"{name} out"), "in1"))
        inlet.set_attr(fluid={name: 1}, m=stream.flow, T=stream.inlet, p=stream.pressure)
    start = time.process_time()
    network.solve("design")
    return time.process_time() - start, -cooler.Q.val


def races() -> Iterator[Race]:
    """Race TESPy, if it is installed."""
    if find_spec("tespy") is None:
        return
    (ours, duty), (peer, peer_duty) = shortest_of_each(_ours, _tespy, 5)
    require_agreement("The gas cooler's duty", abs(duty / peer_duty - 1), 1e-4)
    yield Race(f"CO2 gas cooler in {SECTIONS} sections", ours, peer, 20)


def measurements() -> Iterator[tuple[str, str]]:
    """Say how to get TESPy, if it is absent."""
    if find_spec("tespy") is None:
        yield "CO2 gas cooler, against TESPy", "not run: pip install tespy"
