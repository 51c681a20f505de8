"""Cut lists as workshops, spreadsheets and pandas write them. Each is the same two pieces."""

import re
import shlex
import zipfile
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest

import optbench

BARS = {"capacity": 6000}
METRES = {"capacity": "6m"}
PIECES = ([Fraction(2, 5), Fraction(3, 10)], (3, 2))
"""As shares of a bar, and their quantities."""


def pieces(given, **options):
    instance = optbench.read("bin-packing", given, **options)
    return [Fraction(size) / instance.capacity for size in instance.sizes], instance.quantities


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Length (m),Qty,Stock length (mm)\n2.4,3,6000\n1.8,2,6000\n", {}),
        ("Length (in),Qty,Stock length (ft)\n48,3,10\n36,2,10\n", {}),
        ("Length (% of stock),Qty,Stock length (mm)\n40,3,6000\n30,2,6000\n", {}),
        ("size,qty\n40%,3\n30%,2\n", {}),
        ("size,qty\n40%,3\n30%,2\n", {"capacity": 1}),
        ("length,qty\n2400 mm,3\n1.8 m,2\n", METRES),
        ("length,qty\n2400,3\n1800,2\n", METRES),
        ("length,qty\n240,3\n180,2\n", METRES | {"unit": "cm"}),
        ("length,unit,qty\n2.4,m,3\n180,cm,2\n", METRES),
        ("length;qty\n[cm];[-]\n240;3\n180;2\n", METRES),
        ("# all lengths in cm\nlength,qty\n240,3\n180,2\n", METRES),
        ("Stock length: 6 m\n\nPart,Length (mm),Qty\na,2400,3\nb,1800,2\n", {}),
        ("Bar length,Length,Qty\n6000,2400,3\n6000,1800,2\n", {}),
        ("Feet,Inches,Qty\n3,4,3\n2,6,2\n", {"capacity": "8 ft 4 in"}),
        ("duration,count\n3:12:00,3\n2:24:00,2\n", {"capacity": "8h"}),
        ("weight_kg,volume_l,qty\n9,8,3\n1,6,2\n", {"capacity": "20 l"}),
        ("weight,material,qty\n8,glass,3\n6,steel,2\n", {"capacity": 20}),
        ("| length | qty |\n|---|--:|\n| 2400 | 3 |\n| 1800 | 2 |\n", BARS),
        ("Length (ft),Qty\n3ft 4in,3\n2ft 6in,2\n", {"capacity": 100}),
        ("3 x 2400mm\n2 x 1800mm\n", METRES),
        ("X,COPIES,NESTING_LENGTH\n2400,3,0\n1800,2,0\n", BARS),
        ("0,1\n2400,3\n1800,2\n", BARS),
        (",0,1\n0,2400,3\n1,1800,2\n", BARS),
        ("Length,Width,Qty,Enabled\n2400,70,3,true\n900,90,1,false\n1800,70,2,true\n", BARS),
        ("Length,Qty,Skip\n2400,3,\n900,1,x\n1800,2,\n", BARS),
        ("part,length,qty\na,2400,3\nb,1800,2\n,4200,5\n", BARS),
        ("part,length,qty\na,2400,3\nb,1800,2\n,10800,5\n", BARS),
        ("part,length,qty\na,2400,3\nOak total,2400,3\nb,1800,2\nAll,4200,5\n", BARS),
        ("length,qty\n2400,3\n1800,2\n,5\n", BARS),
        ("material,length,qty,price\noak,2400,3,9\nOak,1800,2,7\n", BARS),
        ("wood,length,qty\noak,2400,3\nfir,9,1\noak,1800,2\n", BARS | {"where": "wood=oak"}),
        ("wood,length,qty\noak,2400,3\nfir,9,1\noak,1800,2\n", BARS | {"where": "wood!=fir"}),
        ("wood,length,qty\noak,2400,3\nfir,1800,2\n", BARS | {"ignore_columns": ["wood"]}),
    ],
)
def test_the_same_pieces(write, text, options):
    assert pieces(write("cuts.csv", text), **options) == PIECES


@pytest.mark.parametrize(
    ("text", "capacity", "advice"),
    [
        ("material,length\noak,2400\npine,1800\n", 6000, "--where material=oak"),
        ("post,oak,2400,3\nrail,pine,1800,2\n", 6000, "--where 2=oak"),
        ("Type,Length\nIPE 200,2400\nHEA 160,1800\n", 6000, "--where 'Type=IPE 200'"),
        ("Size,Length\n2x4,30\n2x6,40\n", 96, "--where Size=2x4"),
        ("Length,Width\n2400,70\n1800,90\n", 6000, "--ignore-columns Width"),
        ("Length,Trim\n2400,3\n1800,3\n", 6000, "--ignore-columns Trim"),
        ("Length,Status\n2400,open\n1800,cancelled\n", 6000, "--ignore-columns Status"),
        ("Type,Length\nstock,6000\npart,1800\n", 6000, "--ignore-columns Type"),
        ("Length,#\n2400,3\n1800,2\n", 6000, "--quantity-column 2"),
        ("length\n240\n180\n", "6m", "--unit cm"),
        ("Length (m)\n2.4\n1.8\n", 6000, "--capacity 6000mm"),
        ("length,qty\n1200,3\n900,4\n1500,2\n3600,9\n", 6000, "--totals"),
        ("length,qty\n1200,3\n900,4\n1500,2\n3600,9\n", 6000, "--no-totals"),
    ],
)
def test_a_refusal_names_an_option_that_settles_it(cli, write, text, capacity, advice):
    command = ("solve", "bin-packing", write("cuts.csv", text), "--capacity", capacity)
    refused = cli(*command)
    assert (refused.code, advice in " ".join(refused.err.split())) == (2, True)
    assert cli(*command, *shlex.split(advice)).code == 0


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Length - raw,Length\n1030,1000\n", BARS, "give --size-column"),
        ("Length,Qty,Total qty\n1000,2,6\n", BARS, "give --quantity-column"),
        ("Length (mm)\n2400\n", {"capacity": "6 kg"}, "the sizes are in mm"),
        ("Length\n2400 mm\n3 kg\n", METRES, "line 3"),
        ("Length,Enabled\n1,yes\n2,\n3,no\n", BARS, "line 3: column 'Enabled' says neither"),
        ("wood,length\noak,1\n", BARS | {"where": "wood=ash"}, "it holds oak"),
        ('{"sizes": [1]}', BARS | {"where": "wood=ash"}, "--where is for a table"),
        ('{"sizes": [1]}', METRES, "names no unit"),
    ],
)
def test_refusals(write, text, options, message):
    with pytest.raises(optbench.InputError, match=message):
        pieces(write("cuts.csv", text), **options)


def test_an_item_may_equal_the_sum_of_those_above(write):
    for text in ("part,length\na,1\nb,2\nc,3\n", "length,qty\n1,1\n2,1\n3,2\n"):
        assert optbench.read("bin-packing", write("cuts.csv", text), **BARS).sizes == (1, 2, 3)


def test_the_answer_says_what_was_understood(cli, write):
    cuts = write("cuts.csv", "part,Length (m),Qty,Stock length (m),Note\npost,2.4,5,8,dry\n")
    run = cli("solve", "bin-packing", cuts, "--capacity", "500 cm")
    out, err = (" ".join(text.split()) for text in (run.out, run.err))
    assert "bins: 3" in out
    assert "capacity 5; sizes from 'Length (m)', quantities from 'Qty'" in out
    assert "; in m" in out
    assert "--capacity overrides column 'Stock length (m)'" in err
    assert "ignored: column 'Note'" in err


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame([[2400, 3], [1800, 2]]),
        pd.DataFrame([["#1", 2400, 3], ["#2", 1800, 2]]),
        pd.DataFrame([["length", "qty"], [2400, 3], [1800, 2]]),
        pd.DataFrame({"qty": [3.0, 2.0], "Length (mm)": [2400, 1800]}, index=[7, 4]),
        pd.DataFrame({"cut": [2400, 1800], "qty": [3, 2]}, index=["post", "rail"]),
        pd.Series([2400, 1800, 2400, 1800, 2400]).value_counts(),
        pd.DataFrame({"length": [2400] * 3 + [1800] * 2}).groupby("length", sort=False).size(),
    ],
)
def test_data_frames(frame):
    assert pieces(frame, **BARS) == PIECES


def test_a_series_is_its_values():
    for series in (pd.Series([2, 9, 4, 5]), pd.Series([2, 9, 4, 5], [8, 3, 1, 6], name="qty")):
        assert optbench.read("bin-packing", series, **BARS).sizes == (2, 9, 4, 5)
    narrow = pd.Series({"a": 0.1, "b": 0.2}, dtype="float32")
    instance = optbench.read("bin-packing", narrow, capacity=1)
    assert (instance.sizes, instance.names) == ((Fraction(1, 10), Fraction(1, 5)), ("a", "b"))
    with pytest.raises(optbench.InputError, match="the size is missing"):
        pieces(pd.Series([1, None, 2]), **BARS)


def test_a_frame_whose_title_is_its_first_size():
    frame = pd.DataFrame({"2400": [1800]})
    with pytest.raises(optbench.InputError, match="--no-header"):
        pieces(frame, **BARS)
    assert optbench.read("bin-packing", frame, header=False, **BARS).sizes == (2400, 1800)


def workbook(path, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(path)
    return path


def with_stored_results(path, result):
    """As XlsxWriter saves a formula: with a value, and a request to calculate it again."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert b"fullCalcOnLoad" in parts["xl/workbook.xml"]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(
                name, re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>%d</v>" % result, content)
            )
    return path


def test_a_formula_with_no_result_is_refused_only_where_it_counts(tmp_path):
    used = workbook(tmp_path / "a.xlsx", [["length", "qty"], [2400, 3], [1800, "=1+1"]])
    with pytest.raises(optbench.InputError, match=r"B3 .* open and save"):
        pieces(with_stored_results(used, 0), **BARS)
    given = workbook(tmp_path / "b.xlsx", [["length", "qty"], [2400, 3], [1800, "=1+1"]])
    assert pieces(with_stored_results(given, 2), **BARS) == PIECES
    rows = [["length", "qty", "total length"], [2400, 3, "=A2*B2"], [1800, 2, "=A3*B3"]]
    assert pieces(with_stored_results(workbook(tmp_path / "c.xlsx", rows), 0), **BARS) == PIECES


def test_hidden_rows_are_read_with_a_note(cli, tmp_path):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True

    path = workbook(tmp_path / "cuts.xlsx", [["length", "qty"], [2400, 3], [1800, 2]], hide)
    assert pieces(path, **BARS) == PIECES
    assert (
        "1 hidden row was read (line 3)" in cli("solve", "bin-packing", path, "--capacity=6m").err
    )


@pytest.mark.parametrize(
    ("title", "sizes", "shown"),
    [("length", (240, 180), '0 "cm"'), ("Length (% of stock)", (0.4, 0.3), "0%")],
)
def test_a_unit_in_the_format_of_a_cell(tmp_path, title, sizes, shown):
    def formatted(sheet):
        sheet["A2"].number_format = sheet["A3"].number_format = shown

    rows = [[title, "qty"], [sizes[0], 3], [sizes[1], 2]]
    assert pieces(workbook(tmp_path / "cuts.xlsx", rows, formatted), **METRES) == PIECES


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    rows = [["material", "length", "qty"], ["oak", 2400, 3], [None, 1800, 2], ["pine", 900, 1]]
    path = workbook(tmp_path / "cuts.xlsx", rows, lambda sheet: sheet.merge_cells("A2:A3"))
    assert pieces(path, where={"material": "oak"}, **BARS) == PIECES


def test_a_third_row_that_sums_up_two_is_an_item_with_a_note(write):
    path = write("cuts.csv", "length,qty\n2400,3\n1800,2\n4200,5\n")
    result = optbench.solve("bin-packing", path, **BARS)
    assert result.instance.quantities == (3, 2, 5)
    assert any("line 4 holds the sums" in note for note in result.notes)
    assert pieces(path, totals=True, **BARS) == PIECES
    assert "sums" not in str(optbench.solve("bin-packing", path, totals=False, **BARS).notes)
