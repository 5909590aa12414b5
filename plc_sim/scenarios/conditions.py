"""Reads the conditions of scenario files, and compiles all their expressions into the plant's program."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from iec61131 import CompileError, Fragment, check_expression, is_reserved, parse
from iec61131.syntax import tree
from plc_sim.readings import Reading
from plc_sim.scenarios.expectations import Expectation, parse_expectation
from plc_sim.scenarios.schema import SCENARIO_FILE
from plc_sim.scenarios.signals import MODEL, STEP, Signal, find_signal, find_status, find_variable
from softplc.loading import Plant, extend_plant
from softplc.plant.document import Document, Place
from softplc.scan.writer import Writer

PROGRAM = "__conditions"
WHICH = "__which"
HOLDS = "__holds"

_NAME = re.compile(r"[A-Za-z](_?[A-Za-z0-9])*")


@dataclass(frozen=True)
class Condition:
    """Either a compiled expression, which has a number, or a mapping's expectations."""

    text: str
    line: int
    signals: tuple[Signal, ...]
    expectations: tuple[Expectation, ...] = ()
    number: int | None = None
    has_hidden_inputs: bool = False
    """It calls a function or computes a subscript, so it may depend on more than its signals."""

    @property
    def is_restless(self) -> bool:
        """Whether it can change while no traced variable does."""
        return self.has_hidden_inputs or any(
            signal.source != "image" and signal.name != STEP for signal in self.signals
        )


class Conditions:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._expressions: dict[Fragment, int] = {}
        self._readings: dict[str, Signal] = {}

    def read(
        self, document: Document, place: Place, given: str | dict[str, Any], report: Mapping[str, Reading]
    ) -> Condition:
        """What is wrong with it goes to the document's problems, or is found by `compile`."""
        if isinstance(given, str):
            return self._expression(document, place, " ".join(given.split()), report)
        found = []
        for name, value in given.items():
            try:
                found.append(parse_expectation(self._plant, find_signal(self._plant, report, name), value))
            except LookupError as error:
                document.report((*place, name), "P009", error.args[0], error.args[1], at="key")
            except ValueError as error:
                document.report(
                    (*place, name), "P006", error.args[0], (*error.args, SCENARIO_FILE.see_docs)[1]
                )
        text = ", ".join(expectation.text for expectation in found)
        return Condition(text, document.line_of(place), tuple(each.signal for each in found), tuple(found))

    def compile(self) -> Plant:
        """The plant with the entry PROGRAM, which sets HOLDS by the expression WHICH. Raises CompileError."""
        out = Writer(self._plant.description.document)
        members = "".join(
            f"{name.removeprefix(MODEL)} : {'BOOL' if signal.kind == 'bit' else 'LREAL'}; "
            for name, signal in self._readings.items()
        )
        if members:
            out.line(f"TYPE __model : STRUCT {members}END_STRUCT; END_TYPE")
        out.line(f"PROGRAM {PROGRAM} VAR {WHICH} : DINT; {HOLDS} : BOOL;")
        out.line("model : __model; END_VAR" if members else "END_VAR")
        out.line(f"CASE {WHICH} OF -1: {HOLDS} := FALSE;")
        for expression, number in self._expressions.items():
            out.line(f"{number}: {HOLDS} := ", expression, ";")
        out.line("END_CASE; END_PROGRAM")
        try:
            return extend_plant(self._plant, parse(out.fragments()))
        except CompileError as error:
            raise CompileError(
                replace(found, message=found.message.removeprefix("__"))
                for found in error.diagnostics
                if found.severity == "error"
            ) from None

    def _expression(
        self, document: Document, place: Place, text: str, report: Mapping[str, Reading]
    ) -> Condition:
        fragment, line = document.fragment(place), document.line_of(place)
        try:
            check_expression(fragment)
            nodes = list(_operands(_syntax_tree(fragment)))
            signals = [self._signal(path, report) for node in nodes if (path := _path(node))]
        except CompileError as error:
            document.problems += error.diagnostics
            return Condition(text, line, ())
        except LookupError as error:
            document.report(place, "P009", error.args[0], error.args[1])
            return Condition(text, line, ())
        return Condition(
            text,
            line,
            tuple(dict.fromkeys(signal for signal in signals if signal)),
            number=self._expressions.setdefault(fragment, len(self._expressions)),
            has_hidden_inputs=not all(map(_path, nodes)),
        )

    def _signal(self, path: str, report: Mapping[str, Reading]) -> Signal | None:
        """None for what the compiler will take as a constant, or refuse. Raises LookupError."""
        if variable := find_variable(self._plant, path):
            return variable
        if find_status(path):
            raise LookupError(f"an expression can't read '{path}'", f"Write it as {{{path}: value}}.")
        if not path.lower().startswith(MODEL):
            return None
        signal = find_signal(self._plant, report, path)
        key = signal.name.removeprefix(MODEL)
        if is_reserved(key) or not _NAME.fullmatch(key):
            raise LookupError(f"an expression can't read '{path}'", f"Write it as {{{path}: value}}.")
        return self._readings.setdefault(signal.name, signal)


def _syntax_tree(expression: Fragment) -> tree.Expression:
    before, after = (replace(expression, text=text) for text in ("PROGRAM p p := ", "; END_PROGRAM"))
    unit = parse([before, expression, after])
    if unit.diagnostics:
        raise CompileError(unit.diagnostics)
    body = unit.pous[0].body
    assert isinstance(body, list) and isinstance(body[0], tree.Assignment)
    return body[0].value


def _operands(root: tree.Expression) -> Iterator[tree.Expression]:
    """The variables and calls of an expression, left to right."""
    pending = [root]
    while pending:
        match node := pending.pop():
            case tree.Unary():
                pending.append(node.operand)
            case tree.Binary():
                pending += [node.right, node.left]
            case tree.Call():
                pending += [argument.value for argument in reversed(node.arguments)]
                yield node
            case tree.Name() | tree.Member() | tree.Index():
                yield node


def _path(node: tree.Expression) -> str:
    """The name of a variable whose place is fixed, or nothing."""
    match node:
        case tree.Name():
            return node.span.text
        case tree.Member() if owner := _path(node.owner):
            return f"{owner}.{node.name.text}"
        case tree.Index() if array := _path(node.array):
            numbers = [str(each.value) for each in node.subscripts if isinstance(each, tree.Literal)]
            return f"{array}[{','.join(numbers)}]" if len(numbers) == len(node.subscripts) else ""
    return ""
