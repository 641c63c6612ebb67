"""Seeded readings of imaginary instruments, and the text of tables and plates."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from random import Random

import phxlib

from .wording import ZERO_CELSIUS

Row = dict[str, str]


@dataclass(frozen=True)
class Instruments:
    """Standard errors: of a temperature in kelvin, and of a flow and a drop as fractions."""

    temperature: float
    flow: float
    drop: float | None = None

    def read(self, rating: phxlib.Rating, random: Random) -> Row:
        """Return a row's cells, by heading."""
        row = {}
        for name, side in (("hot", rating.hot), ("cold", rating.cold)):
            row[f"{name} flow [kg/s]"] = f"{side.flow * random.gauss(1, self.flow):.3f}"
            for end, kelvin in (("inlet", side.inlet), ("outlet", side.outlet)):
                reading = random.gauss(kelvin - ZERO_CELSIUS, self.temperature)
                row[f"{name} {end} [degC]"] = f"{reading:.2f}"
            if self.drop is not None:
                reading = side.pressure_drop / 1000 * random.gauss(1, self.drop)
                row[f"{name} pressure drop [kPa]"] = f"{reading:.2f}"
        return row

    def __str__(self) -> str:
        text = f"{self.temperature:g} K in each temperature, {100 * self.flow:g} % in each flow"
        return text if self.drop is None else f"{text}, {100 * self.drop:g} % in each pressure drop"


def table(rows: Iterable[Mapping[str, str]]) -> str:
    """Return a CSV file that says that it is synthetic, and no more."""
    first, *others = rows
    lines = [",".join(cells) for cells in (first, *(row.values() for row in (first, *others)))]
    return "\n".join(["# Synthetic data, made up for teaching", *lines, ""])


def plate_section(plate: phxlib.Plate, angle: float) -> str:
    """Return the [plate] of a case file, for a plate pressed at this angle."""
    lengths = ("length", "width", "gap", "pitch", "thickness", "port")
    return "\n".join(
        [
            "[plate]",
            *(f'{key} = "{1000 * getattr(plate, key):g} mm"' for key in lengths),
            f'angle = "{angle:g} deg"',
            f'conductivity = "{plate.conductivity:g} W/(m K)"',
            "",
        ]
    )


def design_sections(design: phxlib.Design) -> str:
    """Return the [plate] and [pack] of a design whose channels all have one angle."""
    (angle,) = {group.beta_deg for side in (design.hot, design.cold) for group in side.groups}
    assert design.case.plate is not None
    odd_cold = design.cold.channels > design.hot.channels
    return (
        f"{plate_section(design.case.plate, angle)}\n[pack]\nplates = {design.plates}\n"
        f"passes = {{ hot = {design.hot.passes}, cold = {design.cold.passes} }}\n"
        + 'extra_channel = "cold"\n'
        * odd_cold
    )
