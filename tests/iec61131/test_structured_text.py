import pytest

from iec61131 import ProgramFault

VARIABLES = """TYPE mode : (off, auto); valve : (shut, off);
  pair : STRUCT x : INT := 4; s : STRING[3]; END_STRUCT; END_TYPE
FUNCTION bump : INT VAR_IN_OUT v : INT; END_VAR VAR_INPUT n : INT := 1; END_VAR
  v := v + n; bump := v; END_FUNCTION
PROGRAM main VAR least : DINT := -2147483648; minus : INT := -1; zero, i : INT; huge : LREAL := 1.0E300;
  nought : REAL; u : USINT; m : mode := auto; s : STRING := 'abcde'; p, q : pair;
  grid : ARRAY[1..2, -1..0] OF INT := [1, 2(7)];"""


@pytest.mark.parametrize(
    ("datatype", "expression", "expected"),
    [
        ("DINT", "least / minus", -2147483648),
        ("DINT", "least MOD minus + 7 MOD zero", 0),
        ("WORD", "SHL(WORD#1, 16) OR SHR(WORD#2, minus)", 0),
        ("BYTE", "ROR(BYTE#16#03, 9)", 0x81),
        ("INT", "LREAL_TO_INT(huge)", 32767),
        ("INT", "REAL_TO_INT(nought / nought)", 0),
        ("REAL", "1 / nought", "Infinity"),
        ("REAL", "minus * 0.1", -0.1),
        ("DINT", "TRUNC(-2.9)", -2),
        ("LREAL", "2 ** minus + SQRT(16.0)", 4.5),
        ("INT", "LIMIT(MN := 2, MX := 5, IN := 9) + MUX(u, 10, 20)", 15),
        ("TIME", "T#1s * 1.5 + INT_TO_TIME(minus) / 2", "T#1s499ms500us"),
        ("DINT", "TIME_TO_DINT(T#1m)", 60000),
        ("DT", "DT#2024-02-28-23:00:00 + T#2h", "DT#2024-02-29-01:00:00"),
        ("TOD", "TOD#01:00 - T#2h", "TOD#23:00:00"),
        ("TIME", "D#2024-03-01 - D#2024-02-28", "T#2d"),
        ("CHAR", "s[2]", "b"),
        ("WSTRING", 'CONCAT("Ж", "$0041")', "ЖA"),
        ("STRING", "INSERT('ABC', 'XY', 2)", "ABXYC"),
        ("STRING", "DELETE('ABXYC', 2, 3)", "ABC"),
        ("STRING", "REPLACE('ABCDE', 'X', 2, 3)", "ABXE"),
        ("INT", "FIND('aaab', 'aab')", 2),
        ("STRING[2]", "s", "ab"),
        ("STRING", "CONCAT(MID(s, 9, 4), LEFT(s, minus), MID(s, 1, 6))", "de"),
        ("BOOL", "s < 'abd' AND s > 'abc'", True),
        ("STRING", "DINT_TO_STRING(least)", "-2147483648"),
        ("STRING", "REAL_TO_STRING(-0.025)", "-0.025"),
        ("STRING", "LREAL_TO_STRING(huge)", "1.0E300"),
        ("STRING", "REAL_TO_STRING(100)", "100.0"),
        ("STRING", "TIME_TO_STRING(T#90.5s)", "T#1m30s500ms"),
        ("STRING", "CONCAT(TO_STRING(m), TO_STRING(TRUE))", "autoTRUE"),
        ("STRING", "DT_TO_STRING(DT#1964-02-29-13:05:00.5)", "DT#1964-02-29-13:05:00.5"),
        ("INT", "STRING_TO_INT(' -16#1F')", -31),
        ("LREAL", "STRING_TO_LREAL('12.5e-1 bar')", 1.25),
        ("mode", "SEL(off = m, off, mode.auto)", "off"),
        ("INT", "grid[2, minus] + grid[2, 0] + p.x", 11),
        ("BOOL", "i > 0 AND grid[i, 0] > 0", False),
        ("INT", "i + bump(v := i) + bump(i, 10) + i", 23),
        pytest.param("INT", " + ".join(["minus"] * 2000), -2000, id="long chain"),
    ],
)
def test_expression_has_its_defined_value(plc, datatype, expression, expected):
    machine = plc(f"{VARIABLES} r : {datatype}; END_VAR r := {expression}; END_PROGRAM").scan()
    assert machine.program.values(machine.image)["main.r"] == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("FOR u := 0 TO 255 DO i := i + 1; END_FOR;", 256),
        ("FOR zero := 5 TO 1 BY minus DO IF zero = 3 THEN CONTINUE; END_IF i := i + zero; END_FOR;", 12),
        ("REPEAT WHILE TRUE DO i := i + 2; EXIT; END_WHILE; UNTIL i > 4 END_REPEAT; RETURN; i := 0;", 6),
        ("p.s := s; q := p; p.s := ''; i := LEN(q.s);", 3),
    ],
)
def test_statements_leave_their_result(plc, body, expected):
    assert plc(f"{VARIABLES} END_VAR {body} END_PROGRAM").scan()["i"] == expected


@pytest.mark.parametrize(
    ("body", "report"),
    [
        ("i := grid[minus, 0];", "11: fault F001: index -1 is outside 1..2"),
        ("s[6] := 'x';", "3: fault F001: the string has no character 6"),
        ("i := 1 / zero;", "8: fault F002: division by zero"),
        ("WHILE TRUE DO END_WHILE;", "1: fault F003"),
        ("i := MUX(minus, 1, 2);", "10: fault F004"),
    ],
)
def test_breach_stops_one_call_and_names_its_place(plc, body, report):
    other = "PROGRAM other VAR n : INT; END_VAR FOR n := 1 TO 3 DO END_FOR; END_PROGRAM"
    machine = plc(f"{VARIABLES} END_VAR\n{body} u := 1; END_PROGRAM {other}", loop_budget=1000)
    with pytest.raises(ProgramFault, match=f"^test.st:8:{report}"):
        machine.scan()
    machine.engine.entry("other")(0)
    assert (machine["u"], machine["other.n"]) == (0, 4)


@pytest.mark.parametrize(
    ("block", "call", "output", "expected"),
    [
        ("TON", "IN := x, PT := T#20ms", "Q", "0001100000"),
        ("TOF", "IN := x, PT := T#20ms", "Q", "0111111110"),
        ("TP", "IN := x, PT := T#20ms", "Q", "0110001100"),
        ("R_TRIG", "x", "Q", "0100001000"),
        ("F_TRIG", "x", "Q", "1000010100"),
        ("CTU", "CU := x, PV := 2", "Q", "0000001111"),
        ("CTD", "CD := x, LD := TIME() = T#0s, PV := 2", "Q", "0000001111"),
        ("CTUD", "CU := x, CD := NOT x", "QU", "0111101000"),
        ("SR", "S1 := x, R := TRUE", "Q1", "0111101000"),
        ("RS", "S := TRUE, R1 := x", "Q1", "1000010111"),
    ],
)
def test_standard_block_follows_its_timing_diagram(plc, block, call, output, expected):
    machine = plc(f"PROGRAM main VAR x : BOOL; b : {block}; END_VAR b({call}); END_PROGRAM")
    assert "".join(machine.trace(f"b.{output}", 1, x=level == "1") for level in "0111101000") == expected


def test_tasks_run_by_interval_and_priority(plc):
    machine = plc("""PROGRAM mark VAR_EXTERNAL log : DINT; END_VAR VAR at : DINT; END_VAR
        log := log + 1; at := log; END_PROGRAM
        CONFIGURATION c VAR_GLOBAL log : DINT; END_VAR RESOURCE r ON PLC
        TASK slow(INTERVAL := T#30ms, PRIORITY := 0); TASK fast(INTERVAL := T#10ms, PRIORITY := 1);
        PROGRAM often WITH fast : mark; PROGRAM seldom WITH slow : mark;
        END_RESOURCE END_CONFIGURATION""").scan(5)
    assert machine.program.values(machine.image) == {"log": 7, "often.at": 7, "seldom.at": 5}
