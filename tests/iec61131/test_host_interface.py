import codecs
import gc
import subprocess
import sys

import pytest

from iec61131 import (
    CompileError,
    Fragment,
    ProgramFault,
    SourceFile,
    build,
    check_expression,
    is_reserved,
    parse,
    parse_duration,
    read_source,
)

YAML = SourceFile("plant.yaml", "name: demo\nwhen: 1 / level > 0\n")
GENERATED = SourceFile("<scan>", "")


def unit(text):
    return parse(SourceFile("test.st", text))


def scan_with(expression):
    head = "VAR_GLOBAL level : INT; trip : BOOL; END_VAR"
    head += " PROGRAM __scan VAR t : TON; END_VAR t(TRUE, T#0s); trip := t.Q AND ("
    tail = "); END_PROGRAM"
    return parse(
        [
            Fragment(head, GENERATED, trusted=True),
            Fragment(expression, YAML, 2, 7),
            Fragment(tail, GENERATED, trusted=True),
        ]
    )


def test_errors_and_faults_in_a_spliced_expression_point_into_its_own_file(plc):
    with pytest.raises(CompileError, match=r"^plant.yaml:2:11: error E101"):
        build([scan_with("1 / levl > 0")])
    with pytest.raises(ProgramFault, match=r"^plant.yaml:2:9: fault F002"):
        plc([scan_with("1 / level > 0")], entries=["__scan"], protected=["trip"]).scan()


def test_a_users_names_change_neither_library_nor_trusted_code(plc):
    library = unit("""TYPE state : (idle, busy); END_TYPE FUNCTION_BLOCK slow VAR_OUTPUT s : state; END_VAR
        VAR t : TON; END_VAR t(TRUE, T#0s); s := SEL(t.Q, idle, busy); END_FUNCTION_BLOCK""")
    user = unit("""VAR_GLOBAL q, t, busy : INT; sel : SR; END_VAR
        FUNCTION_BLOCK TON VAR_OUTPUT n : INT := 5; END_VAR END_FUNCTION_BLOCK
        PROGRAM main VAR mine : TON; theirs : slow; END_VAR theirs(); q := mine.n; END_PROGRAM""")
    machine = plc([scan_with("TRUE"), user], libraries=[library]).scan()
    assert (machine["q"], machine["theirs.s"], machine["trip"], machine.program.warnings) == (
        5,
        "busy",
        True,
        [],
    )


def test_a_called_program_is_no_entry_and_a_copy_of_the_image_is_a_snapshot(plc):
    machine = plc("""PROGRAM inner VAR_INPUT by_ : INT; END_VAR VAR n : INT; END_VAR
        VAR_TEMP t : INT := 1; END_VAR
        t := t + by_; n := n + t; END_PROGRAM
        PROGRAM main inner.by_ := 2; inner(); END_PROGRAM""").scan()
    snapshot = bytes(machine.image)
    machine.scan(5).image[:] = snapshot
    assert machine.scan().program.values(machine.image) == {"inner.by_": 2, "inner.n": 6}
    assert machine.program.program_instances == ["main"]


def test_an_entry_keeps_its_code_and_its_image_alive(plc):
    machine = plc("PROGRAM main VAR n : INT; END_VAR n := 7; END_PROGRAM")
    entry, image, slot = machine.engine.entry("MAIN"), machine.image, machine.program.slot("main.n")
    del machine
    gc.collect()
    with pytest.raises(BufferError):
        image.clear()
    entry(0)
    assert slot.read(image) == 7


def test_slots_describe_globals_in_their_order_and_refuse_what_does_not_fit():
    program = build(
        [
            unit("""TYPE Mode : (Off, Auto := 5); END_TYPE
        VAR_GLOBAL RETAIN a : INT; Text : STRING[2] := 'x';
        Grid : ARRAY[-1..0, 1..2] OF Mode; END_VAR""")
        ]
    )
    image, slot = program.new_image(), program.slot("GRID[0, 1]")
    assert (slot.path, slot.type_name, slot.format, slot.retain) == ("Grid[0,1]", "Mode", "i", True)
    assert slot.enum_values == {0: "Off", 5: "Auto"}
    assert program.slot("text").offset == program.slot("a").offset + 2
    slot.write(image, "auto")
    assert program.slot("grid").read(image) == ["Off", "Off", "Auto", "Off"]
    for path, value in [
        ("a", 40000),
        ("a", 1.5),
        ("text", "abc"),
        ("text", "Ж"),
        ("grid[0,1]", "on"),
        ("grid[0,1]", 1),
    ]:
        with pytest.raises(ValueError, match="cannot hold"):
            program.slot(path).write(image, value)
    for path in ("", "b", "a.x", "grid[1,1]", "grid[0]", "a]"):
        with pytest.raises(KeyError):
            program.slot(path)
    with pytest.raises(ValueError, match="bytes"):
        program.native(bytearray(3))


def test_a_lone_expression_gives_the_variables_that_it_reads():
    assert check_expression(Fragment("a.x[i] > ABS(b) AND m = Mode#off OR A.y", YAML)) == ["a", "i", "b", "m"]


@pytest.mark.parametrize(
    ("text", "column"), [("", 1), ("a; b := 1", 2), ("a) OR (b", 2), ("a (* b", 3), ("__x", 1)]
)
def test_anything_but_one_expression_is_refused(text, column):
    with pytest.raises(CompileError, match=f"^plant.yaml:1:{column}: error E00"):
        check_expression(Fragment(text, YAML))


def test_durations_and_reserved_words():
    assert [parse_duration(text) // 10**6 for text in ("10ms", "1.5s", "T#1m30s", "5min")] == [
        10,
        1500,
        90_000,
        300_000,
    ]
    for text in ("", "10", "s", "1s1m", "1e3s", "999999d"):
        with pytest.raises(ValueError, match=r"duration|limit"):
            parse_duration(text)
    assert [is_reserved(name) for name in ("If", "dt", "level")] == [True, True, False]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_files_read_the_same_in_every_encoding(tmp_path, encoding):
    (tmp_path / "a.st").write_bytes("(* 20 °C, 5 € *)\r\nPROGRAM\xa0p\rEND_PROGRAM\x1a".encode(encoding))
    source = read_source(tmp_path / "a.st")
    assert source.text == "(* 20 °C, 5 € *)\nPROGRAM\xa0p\nEND_PROGRAM"
    assert (parse(source).program_names, parse(source).diagnostics) == (["p"], [])


@pytest.mark.parametrize(
    "data", [None, b"PK\3\4\0", codecs.BOM_UTF16_LE + b"a", b" " * (5 << 20)], ids=range(4)
)
def test_missing_binary_damaged_and_huge_files_are_refused(tmp_path, data):
    if data:
        (tmp_path / "a.st").write_bytes(data)
    with pytest.raises(CompileError, match=r"a\.st:1:1: error E001"):
        read_source(tmp_path / "a.st")


def test_checking_does_not_load_llvm():
    script = "import sys, iec61131; iec61131.build([]); sys.exit('llvmlite' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_machine_code_that_is_collected_in_a_reference_cycle_does_not_crash_the_process():
    script = """
import gc
from iec61131 import SourceFile, build, parse
for _ in range(20):
    program = build([parse(SourceFile("a.st", "PROGRAM p VAR n : INT; END_VAR n := n + 1; END_PROGRAM"))])
    ring = [program.native(program.new_image())]
    ring.append(ring)
    del program, ring
    gc.collect()
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
