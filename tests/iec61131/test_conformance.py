import json
import re
from pathlib import Path

import pytest

from iec61131 import build, parse, read_source

HERE = Path(__file__).parent


@pytest.mark.parametrize("path", sorted(HERE.glob("conformance/*.st")), ids=lambda path: path.stem)
def test_program_gives_the_values_in_its_header(plc, path):
    text = read_source(path).text
    scans, expected = re.search(r"scans: (\d+)\s+expect: (\{.*\})", text).groups()
    machine = plc(text).scan(int(scans))
    assert machine.program.values(machine.image).items() >= json.loads(expected).items()


@pytest.mark.parametrize(
    ("name", "checksum"), [("logic", 3917215587), ("maths", 4425117.329211743), ("arrays", 800837)]
)
def test_benchmark_gives_the_checksum_of_the_c_compilers(name, checksum):
    program = build([parse(read_source(HERE.parents[1] / "benchmarks" / "programs" / f"{name}.st"))])
    image = program.new_image()
    engine = program.native(image)
    for scan in range(1000):
        engine.scan(scan * 10_000_000)
    assert program.values(image)["inst0.checksum"] == checksum
