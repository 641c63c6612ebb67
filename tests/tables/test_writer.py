"""CSV is written in strips of columns. Python's own reader must find each cell in its place."""

import csv
import io
import math

from hypothesis import given, settings
from hypothesis import strategies as st

from phxlib.tables.writer import csv_text

WORDS = st.sampled_from(["nan", "inflow, low", "", "two\nlines"])


def column_of(cells):
    return st.lists(cells, min_size=3, max_size=3)


def as_written(cell):
    if isinstance(cell, str):
        return cell
    return format(cell, ".7g") if math.isfinite(cell) else ""


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(column_of(st.floats()) | column_of(WORDS | st.floats()), min_size=2, max_size=6))
def test_numbers_and_text_keep_their_cells(columns):
    text = csv_text({f"column {index}": cells for index, cells in enumerate(columns)})
    _, *rows = csv.reader(io.StringIO(text, newline=""))
    assert rows == [list(map(as_written, row)) for row in zip(*columns, strict=True)]
