"""Tables as users bring them. Each must give the numbers of the clean one, or name every fault.

The runs were made with Nu = 0.25 Re^0.7 Pr^(1/3) (mu/mu_wall)^0.14 and CoolProp's water.
"""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font

from phxlib import InputError, Runs, Stream, fit, load_case, load_table, rate_points
from phxlib.measurements.screening import screen

FAULTS = Path(__file__).parents[1] / "files/faults"
RIG, DESIGN = (load_case(FAULTS / f"{name}.toml") for name in ("rig", "rig-design"))
_, HEADER, *LINES = (FAULTS / "runs.csv").read_text().splitlines()
ROWS = "\n".join(LINES) + "\n"
CELLS = [HEADER.split(","), *([float(cell) for cell in line.split(",")] for line in LINES)]
NAMES = [f"{side}_{name}" for side in ("hot", "cold") for name in ("flow", "inlet", "outlet")]
TRUTH = dict(zip(NAMES, (np.array(CELLS[1:]) + [0, 273.15, 273.15] * 2).T, strict=True))
TITLES = "flow [kg/s],inlet [degC],outlet [degC],flow [kg/s],inlet [degC],outlet [degC]"
BARE = re.sub(r" \[.*?\]", "", HEADER)
TABS, SPACES = ROWS.replace(",", "\t"), ROWS.replace(",", " ")


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        if isinstance(content, str):
            (tmp_path / "runs.csv").write_text(content, encoding="utf-8")
            return tmp_path / "runs.csv"
        content.save(tmp_path / "runs.xlsx")
        return tmp_path / "runs.xlsx"

    return saved


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def notes_of_clean(runs):
    for name, column in TRUTH.items():
        assert getattr(runs, name) == pytest.approx(column), name
    return " ".join(runs.notes)


SAME = {
    "centred": (f",Hot,,,Cold,\n{TITLES}\n{ROWS}", '"Hot" for A, B, C; "Cold" for D, E, F'),
    "right": (f",,Hot,,,Cold\n{TITLES}\n{ROWS}", '"Cold" for D, E, F'),
    "left and centred": (f"Hot,,,,Cold,\n{TITLES}\n{ROWS}", '"Cold" for D, E, F'),
    "below": (f"{TITLES}\n,Hot,,,Cold,\n{ROWS}", '"Hot" for A, B, C'),
    "with fluids": (f",Hot (glycol),,,Cold (brine),\n{TITLES}\n{ROWS}", "A, B, C"),
    "three rows": (
        f",Hot,,,Cold,\nFlow,Temperature,,Flow,Temperature,\n,in,out,,in,out\nkg/s,C,,kg/s,C,\n{ROWS}",
        "Temperatures with no unit are in C, as row 4 states",
    ),
    "units in headings": (
        f'[kg/s],"Temperature, °C",,[kg/s],Temperature [°C],\n{BARE}\n{ROWS}',
        "",
    ),
    "list of units": (f"# Units: kg/s, degC\n{BARE}\n{ROWS}", "Flows with no unit are in kg/s"),
    "sentence": (f"All temperatures are in °C and flows in kg/s.\n{BARE}\n{ROWS}", "as row 1"),
    "footnote": (f"{BARE}\n{ROWS}Единицы: кг/с; °С\n", "as row 8 states"),
    "own units win": (f"Units: t/h, K\n{HEADER}\n{ROWS}", ""),
    "spaces over tabs": ((FAULTS / "spaced-header.tsv").read_text(), ""),
    "long titles": (f"{HEADER.replace(',', ' ')}\n{TABS}", ""),
    "aligned": (f"{HEADER.replace(',', '   ')}\n{SPACES}", ""),
    "commas over tabs": (f"{HEADER}\n{TABS}", "parted at tabs: 2 to 7"),
    "commas over semicolons": (f"{HEADER}\n{ROWS.replace(',', ';').replace('.', ',')}", "semicol"),
    "changing": (f"{HEADER}\n{ROWS.replace(',', ';', 10)}", "semicolons: 2, 3."),
    "stray space": (f"{HEADER.replace(',', chr(9))}\n{TABS.replace(chr(9), ' ', 1)}", ": 2."),
}


@pytest.mark.parametrize(("content", "note"), SAME.values(), ids=SAME)
def test_a_table_is_read_as_it_comes(saved, content, note):
    assert note in notes_of_clean(load_table(saved(content), DESIGN))


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.permutations(range(3)), st.integers(0, 2), st.integers(3, 5), st.booleans())
def test_a_heading_may_stand_over_any_of_its_columns(tmp_path_factory, order, hot, cold, turned):
    headings = [{hot: "Hot", cold: "Cold"}.get(at, "") for at in range(6)]
    rows = [line.split(",") for line in (TITLES, *LINES)]
    rows = [headings, *([row[at + side] for side in (0, 3) for at in order] for row in rows)]
    path = tmp_path_factory.getbasetemp() / "headings.csv"
    path.write_text("\n".join(",".join(row[::-1] if turned else row) for row in rows))
    notes_of_clean(load_table(path))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            ",,Hot,,,,Cold\nflow [kg/s],in [C],out [C],dp [kPa],x,in [C],out [C]\n1,80,40,9,1,9,30",
            "not clear which columns",
        ),
        (f"Units: kg/s, K\nTemperatures in °F\n{BARE}\n{ROWS}", '"K" in row 1 and "°F" in row 2'),
        (f"Room temperature [°C],21\nUnit: C\nFlows in kg/s\n{BARE}\n{ROWS}", "there is no unit"),
        (f"{HEADER.replace(',', '  ')}  x\n{SPACES}", "6 cells under 7 headers"),
    ],
)
def test_what_is_unclear_is_refused(saved, content, message):
    with pytest.raises(InputError, match=message):
        load_table(saved(content))


def test_the_case_states_the_units_once(saved):
    units = '[columns]\nflow_unit = "kg/s"\ntemperature_unit = "degC"\n'
    path = saved((FAULTS / "rig.toml").read_text() + units)
    runs = load_table(FAULTS / "no-units.csv", load_case(path))
    assert "Temperatures with no unit are in degC, as the case states" in notes_of_clean(runs)
    with pytest.raises(InputError, match=r'columns\.flow_unit: "K" is not a unit of flow'):
        load_table(FAULTS / "no-units.csv", replace(RIG, columns={"flow_unit": "K"}))


def test_every_fault_comes_in_one_message(saved):
    with pytest.raises(InputError) as refusal:
        load_table(FAULTS / "no-units.csv")
    assert re.findall(r"column (\w) .*no unit", str(refusal.value)) == list("ABCDEF")
    header = HEADER.replace("[degC]", "[bar]", 1).replace("cold flow", "cold flwo")
    with pytest.raises(InputError, match=r"(?s)flwo.*bar.*\"x\".*\"y\".*Row 9: there are 2 cells"):
        load_table(saved(f"{header}\n{ROWS}1,x,y,1,1,1\n1,2\n"))
    rows = "off,70,20,1,15,40\n" * 50 + "0,70,20,1,15,40\n1,70,20,1,,40\n"
    with pytest.raises(InputError, match=r"(?s)rows 6 to 51\..*52: the hot flow is 0.*53.*no val"):
        fit(RIG, saved(f"{HEADER}\n{rows}"))
    with pytest.raises(InputError, match=r"(?s)the cold flow.*the hot inlet.*the cold inlet"):
        rate_points(RIG, Runs(hot_flow=1))


def test_what_is_hidden_is_left_out_and_named(saved):
    book = workbook([*CELLS[0], "hot flow [t/h]"], *CELLS[1:], [0.9, 70, 55, 0.9, 15, 30])
    book.active.row_dimensions[8].hidden = True
    book.active.column_dimensions.group("F", "G", hidden=True)
    old = book.copy_worksheet(book.active)
    old.title, old.sheet_state = "old", "hidden"
    notes = notes_of_clean(load_table(saved(book)))
    assert "Left out as hidden: row 8" in notes
    assert 'The hidden sheet "old" holds a table too' in notes
    assert "Hidden columns that were read: F." in notes

    book = workbook(*CELLS)
    book.create_sheet("Chart").append(["Results"])
    book.active, book["Sheet"].sheet_state = 1, "hidden"
    assert 'The hidden sheet "Sheet" was read' in notes_of_clean(load_table(saved(book)))


def test_an_empty_cell_with_a_style_is_empty(saved):
    book = workbook(*CELLS)
    for row in (*range(1, 400), 1_048_576):
        book.active.cell(row, 16_384).font = Font(bold=True)
    assert notes_of_clean(load_table(saved(book))) == ""


@pytest.mark.parametrize("case", [RIG, DESIGN])
@pytest.mark.parametrize("side", ["hot", "cold"])
def test_with_one_meter_the_heat_balance_gives_the_other_flow(case, side):
    result = fit(case, Runs(**{**TRUTH, f"{side}_flow": None}))
    assert getattr(result.rating.case, side).flow == pytest.approx(TRUTH[f"{side}_flow"], rel=1e-3)
    assert (round(result.C, 2), round(result.m, 2)) == (0.25, 0.70)
    assert np.isnan(result.reduction.balance_error).all()
    notes = " ".join(result.notes)
    assert "balance cannot be checked" in notes
    assert (f"case's {side} flow is not used" in notes) == (case is DESIGN)


def test_the_balance_is_of_enthalpy():
    case = replace(RIG, hot=Stream("CO2", pressure=9e6))
    runs = Runs(hot_flow=0.05, hot_inlet=373, hot_outlet=303, cold_inlet=293, cold_outlet=323)
    given = np.subtract(*PropsSI("H", "T", [373, 303], "P", 9e6, "CO2"))
    taken = np.subtract(*PropsSI("H", "T", [323, 293], "P", 3e5, "Water"))
    assert screen(case, runs).point.cold_flow == pytest.approx([0.05 * given / taken], rel=2e-3)


def test_rows_that_give_no_balance(saved):
    rows = "0.3,70,20.24,,15,39.88\n0.3,70,20.24,,15,15\n0.3,70,,,15,39.88\n0,70,20,,15,40\n"
    path = saved(f"{HEADER}\n{rows}")
    good, level, missing, stopped = rate_points(RIG, path).errors
    assert good is None
    assert "cold flow, since the cold outlet is not above its inlet" in level
    assert "since the hot outlet has no value" in missing
    assert "the hot flow is 0" in stopped
    points = rate_points(DESIGN, path)
    assert points.errors[2] is None
    assert "In 1 of the runs an outlet is missing" in points.notes[-1]


def test_a_cell_that_says_true_is_not_taken_for_the_one_above_it(saved):
    book = workbook(CELLS[0], [1.0, 70, 55, 1, 15, 30], [True, 70, 55, 1, 15, 30])
    with pytest.raises(InputError, match="is not a number"):
        load_table(saved(book))
