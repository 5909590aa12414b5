"""One list, what it means, and ways to write and read files that owe nothing to the product."""

import io

import xlsxwriter
from ruamel.yaml import YAML

ROWS = [
    ["Tag", "I/O", "Address", "Description", "Unit", "Min", "Max", "Raw min", "Raw max", "Safe"],
    ["on", "DI", "10001", "Key switch", "", "", "", "", "", ""],
    ["no", "DI", "10002", "Contact, normally open", "", "", "", "", "", ""],
    ["temp", "AI", "30001", "Kühler – 5 €", "°C", "-10.5", "50", "4000", "20000", ""],
    ["pump", "DO", "00001", 'The 2" pump', "", "", "", "", "", "false"],
    ["speed", "AO", "40011", "Speed", "m/s", "0", "2.5", "0", "27648", "0"],
]
TAGS = {
    "on": {"input": "rack.discrete.0", "label": "Key switch"},
    "no": {"input": "rack.discrete.1", "label": "Contact, normally open"},
    "temp": {
        "input": "rack.input.0",
        "raw": ["4000", "20000"],
        "range": ["-10.5", "50"],
        "unit": "°C",
        "label": "Kühler – 5 €",
    },
    "pump": {"output": "rack.coil.0", "safe": "false", "label": 'The 2" pump'},
    "speed": {
        "output": "rack.holding.10",
        "raw": ["0", "27648"],
        "range": ["0", "2.5"],
        "unit": "m/s",
        "safe": "0",
        "label": "Speed",
    },
}


def tags_in(plant_file):
    data = plant_file.read_bytes()
    return YAML(typ="base").load(data.decode("utf-16" if b"\0" in data else "utf-8-sig", "replace"))["tags"]


def workbook(fill):
    """`fill` is handed an XlsxWriter workbook."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        fill(book)
    return data.getvalue()


def add_sheet(book, rows, name=None):
    sheet = book.add_worksheet(name)
    for number, row in enumerate(rows):
        sheet.write_row(number, 0, row)
    return sheet
