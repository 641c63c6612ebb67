"""Put a finished sheet into another system of units. All else in the library writes SI.

A unit is found where sheets put it: in a row's last cell, after a comma in the title of a column
or a row, on an axis, or after a number in a sentence. It must be spelt as in `COUNTERPARTS`.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from phxlib.charts.chart import Axis, Chart
from phxlib.core.display import format_number
from phxlib.reports.numbers import Rounded
from phxlib.reports.sheet.blocks import Block, Figure, Heading, Note, Sheet, Table
from phxlib.units.systems import COUNTERPARTS, Change, change_of

_RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED, "-0123456789", ",")
_NUMBER = re.compile(rf"[-+]?[0-9]+(?:,[0-9]{{3}})*(?:\.[0-9]+)?(?:e[-+]?[0-9]+|×10[{_RAISED}]+)?")
_UNIT = "|".join(map(re.escape, sorted(COUNTERPARTS, key=len, reverse=True)))
_QUANTITY = re.compile(
    rf"(?<![\w.^])(?P<numbers>{_NUMBER.pattern}(?: (?:to|and|against|±) {_NUMBER.pattern})*) "
    rf"(?P<unit>{_UNIT})(?![\w/])"
)
_TITLE = re.compile(rf"(.*, )({_UNIT})")
_DEGREES = ("°C", "K")
_SAME = Change("")


class Converter:
    """Rewrites text and sheets in a system of units.

    Text in double quotes is the user's own and is left alone, as are the `names`.
    """

    def __init__(self, system: str, names: Iterable[str] = ()) -> None:
        self._system = system
        # A long log's names are numbers or dates, which have no unit and need no search.
        worded = (name for name in names if name.strip("0123456789.:/- "))
        kept = sorted(set(filter(_QUANTITY.search, worded)), key=len, reverse=True)
        own = "|".join(['"[^"]*"', *map(re.escape, kept)])
        self._in_text = re.compile(f"{own}|{_QUANTITY.pattern}")

    def text(self, text: str) -> str:
        """Convert each quantity in a sentence.

        >>> Converter("us").text('"5 bar" is 500 kPa; it cools from 90 to 50 °C, by 40 K.')
        '"5 bar" is 72.52 psi; it cools from 194 to 122 °F, by 72 °F.'
        """

        def quantity(found: re.Match[str]) -> str:
            change = change_of(found["unit"] or "", self._system)
            if change is None:
                return found[0]
            return f"{_numbers(found['numbers'], found['unit'], change)} {change.unit}"

        return self._in_text.sub(quantity, text)

    def sheet(self, sheet: Sheet) -> Sheet:
        """Convert all but the title."""
        blocks, lead = ([self._block(one) for one in part] for part in (sheet.blocks, sheet.lead))
        return replace(sheet, blocks=blocks, lead=lead)

    def _block(self, block: Block) -> Block:
        match block:
            case Heading() | Note():
                return replace(block, text=self.text(block.text))
            case Table():
                return self._table(block)
        return Figure(self._chart(block.chart), self.text(block.caption))

    def _title(self, title: str) -> tuple[str, str]:
        """Return a title such as "Duty, kW" with its new unit, and the unit that it had."""
        found = _TITLE.fullmatch(title)
        return (found[1] + self._unit(found[2]), found[2]) if found else (self.text(title), "")

    def _unit(self, unit: str) -> str:
        change = change_of(unit, self._system)
        return change.unit if change else unit

    def _table(self, table: Table) -> Table:
        titles = [self._title(title) for title in table.header]
        # Under a title, the first column holds the user's names, such as those of runs.
        has_names = bool(table.header and table.header[0])

        def row(cells: Sequence[str]) -> list[str]:
            label, unit = (cells[0], "") if has_names else self._title(cells[0])
            ends_in_unit = len(cells) > 2 and cells[-1] in COUNTERPARTS
            unit = cells[-1] if ends_in_unit else unit
            values = [
                self._cell(cell, (titles[index][1] if titles else "") or unit)
                for index, cell in enumerate(cells[1 : len(cells) - ends_in_unit], 1)
            ]
            return [label, *values, *[self._unit(unit)] * ends_in_unit]

        rows, header = list(map(row, table.rows)), [title for title, _ in titles]
        return replace(table, rows=rows, header=header, folds_header=bool(header))

    def _cell(self, cell: str, unit: str) -> str:
        change = change_of(unit, self._system)
        if change is None or cell.endswith("%"):
            return self.text(cell)
        return _numbers(cell, unit, change, in_table=True)

    def _chart(self, chart: Chart) -> Chart:
        x, y = (change_of(axis.unit, self._system) or _SAME for axis in (chart.x, chart.y))
        curves = [
            replace(
                curve,
                label=self.text(curve.label),
                xs=[x(value) for value in curve.xs],
                ys=[y(value) for value in curve.ys],
            )
            for curve in chart.curves
        ]
        return replace(
            chart,
            x=_axis(chart.x, x),
            y=_axis(chart.y, y),
            curves=curves,
            points=[replace(point, x=x(point.x), y=y(point.y)) for point in chart.points],
            valid=None if chart.valid is None else [x(end) for end in chart.valid],
        )


def _axis(axis: Axis, change: Change) -> Axis:
    low, high = (None if end is None else change(end) for end in (axis.low, axis.high))
    return replace(axis, low=low, high=high, unit=change.unit or axis.unit)


def _numbers(text: str, unit: str, change: Change, *, in_table: bool = False) -> str:
    """Convert every number in a text, and keep about the precision that it had."""

    def converted(found: re.Match[str]) -> str:
        typed = found[0]
        if isinstance(text, Rounded):
            value = change(text.value)
        else:
            # What follows ± is a difference, whatever the unit.
            way = change._replace(offset=0) if text[: found.start()].endswith("± ") else change
            value = way(float(typed.replace("×10", "e").translate(_LOWERED)))
        sign = "+" * typed.startswith("+")
        if unit in _DEGREES and not re.search("[e×]", typed):
            decimals = len(typed.partition(".")[2])
            if decimals:
                return f"{value:{sign}z.{decimals}f}"
            return f"{round(value, 1):{sign}zg}"
        # A limit and the figure that breaks it must keep their order, so both get four digits.
        # Shear and fouling are the exceptions, where a sentence gives them to two.
        digits = re.sub(r"\D", "", re.split("[e×]", typed)[0]).lstrip("0")
        is_rough = unit in ("Pa", "m² K/W") and len(digits) <= 2
        shown = format_number(value, 2 if is_rough and not in_table else 4).replace(",", "")
        if not in_table:
            shown = re.sub(r"(\.[0-9]*[1-9])0+(?=$|×)|\.0+(?=$|×)", r"\1", shown)
        return sign + shown

    return _NUMBER.sub(converted, text)
