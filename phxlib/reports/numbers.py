"""Numbers as a datasheet shows them, without their units. One that is not known is left blank."""

import math

from phxlib.core.display import ZERO_CELSIUS, format_number


class Rounded(str):
    """The text of a number, which keeps its value, so that other units are not rounded twice."""

    value: float

    def __new__(cls, text: str, value: float = 0.0) -> "Rounded":
        made = super().__new__(cls, text)
        made.value = value
        return made


def number(value: float | None) -> str:
    """Write four significant digits, with no comma that a reader could take for a decimal mark."""
    if value is None or math.isnan(value):
        return ""
    return Rounded(format_number(value).replace(",", ""), value)


def degrees(kelvin: float | None) -> str:
    """Write a temperature in °C, without its unit."""
    if kelvin is None:
        return ""
    return Rounded(f"{round(kelvin - ZERO_CELSIUS, 2) + 0:.2f}", kelvin - ZERO_CELSIUS)


def kilo(value: float | None) -> str:
    """Write watts as kW, or pascals as kPa, without the unit."""
    return "" if value is None else number(value / 1000)
