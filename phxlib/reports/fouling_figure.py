"""A log's apparent fouling against time."""

import math
from collections.abc import Iterator

from phxlib.charts.chart import Axis, Chart, Curve
from phxlib.measurements.results import RatedPoints
from phxlib.reports.sheet.blocks import Block, Figure, Heading

_MOST = 1000  # markers
_HOUR, _DAY = 3600, 86_400


def fouling_figure(points: RatedPoints) -> Iterator[Block]:
    """Yield the plot, if any row has a measured U. With no area it is of the cleanliness."""
    import numpy as np

    from phxlib.measurements.times import find_times

    if (measured := points.reduction) is None:
        return
    values, y = 1000 * measured.fouling, Axis("Apparent fouling", unit="m² K/kW")
    if np.isnan(values).all() and measured.cleanliness is not None:
        values, y = measured.cleanliness, Axis("Cleanliness, UA over the clean UA")
    xs, x = np.arange(1.0, len(values) + 1), Axis("Run")
    if (times := find_times(points.runs)) is not None:
        start = np.nanmin(times.seconds)
        step, unit = (
            (_DAY, "days") if np.nanmax(times.seconds) - start > 3 * _DAY else (_HOUR, "hours")
        )
        xs, x = (times.seconds - start) / step, Axis(f"Time since {times.text(start)}", unit=unit)
    known = np.isfinite(xs + values)
    if not known.any():
        return
    xs, values = xs[known], values[known]
    caption = "Scatter comes from the instruments. A step that follows the flow is not fouling."
    if (size := math.ceil(len(xs) / _MOST)) > 1:
        order = np.argsort(xs)[: len(xs) // size * size].reshape(-1, size)
        xs, values = np.median(xs[order], axis=1), np.median(values[order], axis=1)
        caption += f" Each marker is the median of {size} rows."
    curves = [Curve("Measured", xs.tolist(), values, markers=True)]
    rating = points.rating
    if rating.fouling and y.unit and xs.min() < xs.max():
        allowance = [1000 * rating.fouling] * 2
        curves.append(Curve("Allowed for", (xs.min(), xs.max()), allowance, dashed=True))
    yield from (Heading("Fouling against time"), Figure(Chart(x, y, curves), caption))
