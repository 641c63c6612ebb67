"""Figures in SI units as a project's pages write them."""

from collections.abc import Iterable

import phxlib

ZERO_CELSIUS = 273.15
DAY = 86400.0


def listed(items: Iterable[object]) -> str:
    """Join items as a sentence does.

    >>> listed([10, 11, 15])
    '10, 11 and 15'
    """
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def number(value: float, style: str) -> str:
    """Format a number, with a true minus sign."""
    return format(value, style).replace("-", "−")


def percent(fraction: float, decimals: int = 0) -> str:
    """Write a change, with its sign."""
    return f"{number(100 * fraction, f'+z.{decimals}f')} %"


def celsius(kelvin: float) -> str:
    return f"{kelvin - ZERO_CELSIUS:.1f} °C"


def kW(watts: float) -> str:
    return f"{watts / 1000:,.0f} kW"


def kPa(pascals: float) -> str:
    return f"{pascals / 1000:.0f} kPa"


def coefficient(value: float) -> str:
    return f"{round(value, -1):,.0f} W/(m² K)"


def resistance(value: float) -> str:
    return f"{number(1000 * value, 'z.3f')} m² K/kW"


def stream(side: phxlib.Stream) -> str:
    """Write a flow and its inlet."""
    return f"{side.flow:g} kg/s at {side.inlet - ZERO_CELSIUS:g} °C"


def pack(rating: phxlib.Rating) -> str:
    return f"{rating.plates} plates, passes {rating.hot.passes}/{rating.cold.passes}"


def drops(rating: phxlib.Rating) -> str:
    return f"{kPa(rating.hot.pressure_drop)} hot and {kPa(rating.cold.pressure_drop)} cold"
