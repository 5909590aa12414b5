"""Files as people save them."""

import csv
import datetime
import io
import re
import zipfile

import openpyxl
import pytest

from softplc.tag_list.columns import NAME
from softplc.tag_list.problems import RequestError
from tests.softplc.tag_list.reference import ROWS, TAGS, add_sheet, workbook


def text_of(rows=ROWS, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return text.getvalue()


def each_cell(change):
    return [[change(cell) for cell in row] for row in ROWS]


def as_number(cell):
    return float(cell) if re.fullmatch(r"[-0-9.]+", cell) else cell


CLEAN = text_of()
GERMAN = text_of(
    each_cell(lambda cell: {"false": "FALSCH", "20000": "20.000"}.get(cell, cell.replace(".", ","))),
    delimiter=";",
)
SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "Unicode text": text_of(delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "UTF-16 big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "one pasted Windows-1252 byte": CLEAN.encode().replace("°".encode(), b"\xb0"),
    "full-width digits": CLEAN.replace("0001", "\uff10\uff10\uff10\uff11").replace(",50,", ",\uff150,"),
    "CR": text_of(lineterminator="\r"),
    "German Excel": GERMAN.encode("cp1252"),
    "sep line": "sep=;\n" + GERMAN,
    "title block": "Line 4, mixer, I/O list\nName;Ann;Device;rack\n\n" + GERMAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "empty first column": text_of([["", *row] for row in ROWS]),
    "columns in reverse": text_of([row[::-1] for row in ROWS]),
    "header on each page": text_of([*ROWS[:3], ROWS[0], *ROWS[3:]]),
    "headings and spares": text_of(
        [ROWS[0], ["Inputs"], *ROWS[1:], ["SPARE", "DI", "10003"], ["", "DI", "10004"]]
    ),
    "letter case": text_of([[cell.upper() for cell in ROWS[0]], *ROWS[1:]])
    .replace(",DI,", ",di,")
    .replace("false", "FALSE"),
    "padding": text_of(each_cell(lambda cell: f" {cell}\xa0")),
    "all quoted and spaced": text_of(quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "floats": CLEAN.replace(",50,4000,", ",50.00,4000.0,").replace("30001", "30001.0"),
    "lost zeros": CLEAN.replace("00001", "1"),
    "zeros kept by a formula": CLEAN.replace("00001", '="00001"'),
    "dashes for nothing": CLEAN.replace(",,,,,,\n", ",,-,-,-,-,n/a\n"),
    "workbook of text": workbook(lambda book: add_sheet(book, ROWS)),
    "workbook of numbers": workbook(lambda book: add_sheet(book, [["I/O list"], [], *each_cell(as_number)])),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_list_means_the_same_however_it_was_saved(desk, content):
    assert list(desk.take(content).items()) == list(TAGS.items())


def archive(name, content):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr(name, content)
    return data.getvalue()


UNUSABLE = {
    "the list is empty": b"",
    "no tag below the header": "Tag,Address\n",
    "no row is a header": text_of(ROWS[1:]),
    "row 2: error: a quoted cell does not end": CLEAN.replace("Key switch", '"Key switch'),
    "row 4: error: the row has 11 cells, and the header has 10": CLEAN.replace(
        "-10.5,50,4000,20000,", "-10,5,50,4000,20000,0"
    ),
    "column C (Address) already gives the Address": CLEAN.replace("Unit", "address"),
    "UTF-16 with no byte-order mark": CLEAN.encode("utf-16-le"),
    "old .xls workbook": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "not an .xlsx workbook": archive("content.xml", "<ods/>"),
    "the workbook is damaged": SAVED["workbook of text"][:900],
    "unpacks to more than": archive("xl/workbook.xml", b" " * (65 << 20)),
    "unknown format 2": "Name,Address,Plantloop format 2\na,10001,\n",
}


@pytest.mark.parametrize(("says", "content"), UNUSABLE.items(), ids=UNUSABLE)
def test_a_file_that_cannot_be_used_is_refused_with_the_cause(desk, says, content):
    [problem] = desk.refuse(content)
    assert problem.startswith("io.csv") and says in problem and "hint: " in problem


def test_another_code_page_is_pointed_out_and_can_be_named(desk):
    content = "Tag,Address,Description\npump,10001,Zawór główny\n".encode("cp1250")
    desk.take(content)
    assert "read as Windows-1252" in desk.notices
    assert desk.take(content, encoding="cp1250")["pump"]["label"] == "Zawór główny"


def test_columns_that_are_left_out_are_named(desk):
    tags = desk.take("Comment,Tag,Address,Terminal,Description,\nask Ann,a,10001,X1:4,Guard,7\n")
    assert tags["a"]["label"] == "Guard"
    assert "not imported: A (Comment), D (Terminal), F (no heading)." in desk.notices


def test_a_column_can_be_explained_or_left_out(desk):
    tags = desk.take(
        "KKS,Address,Signal type\na,30001,4-20 mA\n", meanings={"kks": NAME, "Signal type": None}
    )
    assert tags == {"a": {"input": "rack.input.0"}}


def test_the_one_worksheet_with_tags_is_found_and_the_others_are_named(desk):
    def fill(book):
        add_sheet(book, [["Project 17"]], "Cover")
        add_sheet(book, [["Tag", "Address"], ["old", 10009]], "Before").hide()
        add_sheet(book, ROWS, "IO").set_row(2, options={"hidden": True})

    assert desk.take(workbook(fill)) == TAGS
    assert "not imported: 'Cover', 'Before'" in desk.notices and "Hidden rows are read too: 3" in desk.notices


def test_between_worksheets_with_tags_the_user_chooses(desk):
    content = workbook(lambda book: [add_sheet(book, ROWS[:2], "Old"), add_sheet(book, ROWS, "New")])
    with pytest.raises(RequestError, match=r"'Old', 'New'\. Choose one with --sheet"):
        desk.take(content)
    with pytest.raises(RequestError, match="Did you mean 'New'"):
        desk.take(content, sheet="Neww")
    assert desk.take(content, sheet="new") == TAGS


def test_a_workbooks_cells_are_read_as_they_are_shown(desk):
    def fill(book):
        sheet = add_sheet(book, [["Tag", "Kind", "Address", "Safe", "Max", "Min", "Raw min", "Raw max"]])
        sheet.write_row(1, 0, ["a", None, None, True])
        sheet.write_row(2, 0, ["b", None, None, False])
        sheet.merge_range(1, 1, 2, 1, "DO")
        sheet.write(1, 2, 7, book.add_format({"num_format": "00000"}))
        sheet.write_formula(2, 2, "=C2+1", book.add_format({"num_format": "00000"}), 8)
        sheet.write_row(3, 0, ["c", "AI", 30001, None, 1.234, 0.1 + 0.2, 0, 100])
        sheet.write_blank(1_048_575, 16_383, None, book.add_format({"bold": True}))

    assert desk.take(workbook(fill)) == {
        "a": {"output": "rack.coil.6", "safe": "true"},
        "b": {"output": "rack.coil.7", "safe": "false"},
        "c": {"input": "rack.input.0", "raw": ["0", "100"], "range": ["0.3", "1.234"]},
    }


def test_cells_that_do_not_hold_what_was_meant_are_refused_in_imported_columns(desk):
    def fill(book):
        sheet = add_sheet(
            book, [["Tag", "Value", "Cost"], ["a"], ["b"], ["c"], ["d"], ["e", 1, "=1/0"]], "IO"
        )
        sheet.write_formula(1, 1, "=2*3")
        sheet.write_formula(2, 1, "=Gone!A1", None, "#REF!")
        sheet.write_datetime(3, 1, datetime.date(2024, 5, 1), book.add_format({"num_format": "dd.mmm"}))
        sheet.write(4, 1, 0.5, book.add_format({"num_format": "0%"}))

    causes = ["never calculated", "#REF!", "made a date", "shows 50% and holds 0.5"]
    for row, (cause, problem) in enumerate(zip(causes, desk.refuse(workbook(fill)), strict=True), 2):
        assert problem.startswith(f"io.csv, sheet 'IO', row {row}, column B (Value)") and cause in problem


def test_a_formula_with_no_result_is_not_an_empty_cell(desk):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["Tag", "Address", "Description"], ['="a"&1', 10001, "Guard"]):
        book.active.append(row)
    book.save(data)
    assert "never calculated" in desk.refuse(data.getvalue())[0]
