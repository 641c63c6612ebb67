"""Read the numbers of a table, whose other cells may show which mark is the decimal one."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

from phxlib.core.errors import InputError
from phxlib.tables.sheet import FULL_WIDTH, Uncalculated, text_of
from phxlib.units.typed_number import quoted, split_number

MISSING = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "н/д", "#н/д"}
_PLAIN = re.compile(r"[-+]?(?:[0-9]{1,20}[.,]?[0-9]{0,30}|[.,][0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?")
_EITHER = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,eE])")
_THREE_DIGITS = _EITHER.pattern.replace("([.,])", "[.,]")
_TOO_HOT = r"[-+−]?[0-9]{2,3}([.,])"  # as a temperature, if the mark meant thousands
_GROUPED = r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3}|(?!\1)[.,][0-9])"
_DECIMAL = r"[-+−]?[0-9\s'’]*([.,])[0-9]+(?![0-9.,])"
_OTHER = {".": ",", ",": "."}
_LONGEST = 80


def bare(cells: list[object]) -> list[object]:
    """Take off what makes a spreadsheet keep a number as text: '1.5 or ="1.5"."""

    def of(cell: str) -> str:
        text = text_of(cell).translate(FULL_WIDTH)
        is_formula = text.startswith('="') and text.endswith('"')
        return text[2:-1] if is_formula else text.removeprefix("'")

    # Most cells have nothing but digits and marks, and that is quick to see.
    return [of(c) if type(c) is str and c.strip("0123456789.,-") else c for c in cells]


def evidence(cells: Sequence[object], *, temperatures: bool) -> Counter[str]:
    """Count the cells that show "." or "," to mark decimals, or ".000" or ",000" thousands."""
    # One search of the whole column is several times as fast as one of each cell.
    text = "\0" + "\0".join([cell for cell in cells if type(cell) is str])
    seen = Counter[str](re.findall(f"\0(?!{_THREE_DIGITS}){_DECIMAL}", text))
    if temperatures:
        seen.update(re.findall(f"\0(?={_THREE_DIGITS}){_TOO_HOT}", text))
    for mark in re.findall(f"\0{_GROUPED}", text):
        seen.update([f"{mark}000", _OTHER[mark]])
    return seen


def decimal_mark(seen: Counter[str]) -> str:
    """Return the mark that the `evidence` favours."""
    return "," if seen[","] > seen["."] else "."


def number_reader(
    column: Counter[str], table: Counter[str], is_own_unit: Callable[[str], bool]
) -> Callable[[object], float]:
    """Return the reader of one column's cells, given its `evidence` and the whole table's.

    The reader gives NaN for an empty cell.
    """
    decimal = decimal_mark(column if column["."] or column[","] else table)
    is_usual = re.compile(f"-?[0-9]{{1,20}}(?:[{decimal}][0-9]{{1,30}})?").fullmatch
    grouping = _OTHER[decimal] if column[f"{_OTHER[decimal]}000"] else None

    @lru_cache(maxsize=2**16, typed=True)  # a log's readings repeat
    def read(cell: object) -> float:
        if type(cell) is not str:
            return _stored(cell)
        if is_usual(cell):
            return float(cell.replace(",", "."))
        if len(cell) > _LONGEST:
            raise InputError(f"{quoted(cell)} is not a number.")
        text = cell
        if found := _EITHER.match(cell):
            if found[1] not in (decimal, grouping):
                as_decimal, as_thousands = (cell.replace(found[1], new, 1) for new in (decimal, ""))
                raise InputError(
                    f"{quoted(cell)} is ambiguous, since {quoted(found[1])} may mark decimals or "
                    f"thousands. Write {quoted(as_decimal)} or {quoted(as_thousands)}."
                )
            text = cell.replace(found[1], "." if found[1] == decimal else "", 1)
        if _PLAIN.fullmatch(text):
            return float(text.replace(",", "."))
        if text.lower() in MISSING:
            return math.nan
        try:
            number, _, rest = split_number(text)
        except InputError:
            raise InputError(f"{quoted(cell)} is not a number.") from None
        if rest and not is_own_unit(rest):
            raise InputError(f"{quoted(cell)} is not a plain number in the column's unit.")
        return number

    return read


def _stored(cell: object) -> float:
    """Read a workbook's cell that is not text."""
    if cell is None:
        return math.nan
    if isinstance(cell, (int, float)) and not isinstance(cell, bool) and abs(cell) < 1e300:
        return float(cell)
    if isinstance(cell, Uncalculated):
        raise InputError(
            f"the formula {quoted(cell)} has no saved value. Open the workbook in a spreadsheet "
            "and save it, or paste the values."
        )
    if isinstance(cell, (datetime.date, datetime.time, datetime.timedelta)):
        raise InputError(
            f"{quoted(text_of(cell))} is a date or a time; a spreadsheet may take 1.5 for 1 May. "
            "Format the cell as a number, and type it again."
        )
    raise InputError(f"{quoted(text_of(cell))} is not a number.")
