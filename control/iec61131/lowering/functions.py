"""The standard functions, which take many types and so cannot be written in ST."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from itertools import pairwise

from iec61131.codes import Code
from iec61131.datatypes import (
    BOOL,
    DINT,
    INT,
    NUMERIC,
    SCALARS,
    TIME,
    WHOLE,
    Family,
    ScalarType,
    Type,
)
from iec61131.diagnostics import refuse
from iec61131.ir import nodes as ir
from iec61131.ir.faults import Fault
from iec61131.ir.nodes import Machine, Op
from iec61131.ir.operations import apply, convert, i64
from iec61131.lowering import operators, strings
from iec61131.lowering.coercion import coerce, incompatible, position, real_for, scalar, unify
from iec61131.lowering.emitter import Emitter, offset_of
from iec61131.lowering.places import snapshot
from iec61131.lowering.values import Place, Scalar, Text, Untyped, Value
from iec61131.source import Span


@dataclass
class Invocation:
    emitter: Emitter
    name: str
    span: Span
    arguments: list[Value]
    expected: Type | None


@dataclass(frozen=True)
class Function:
    inputs: tuple[str, ...]
    lower: Callable[[Invocation], Value]
    extensible: bool = False  # more inputs may follow, numbered on from the last
    passes_type_on: bool = True  # the type expected of the result is also expected of the inputs

    def input_names(self, count: int) -> list[str]:
        extra = count - len(self.inputs) if self.extensible else 0
        return [*self.inputs, *(f"IN{int(self.inputs[-1][2:]) + 1 + number}" for number in range(extra))]


def _operator(symbol: str, call: Invocation) -> Value:
    def step(left: Value, right: Value) -> Value:
        result = operators.binary(call.emitter, symbol, left, right, call.expected, call.span)
        return snapshot(call.emitter, result)

    return reduce(step, call.arguments)


def _monotonic(symbol: str, call: Invocation) -> Value:
    pairs = pairwise(call.arguments)
    results = [operators.binary(call.emitter, symbol, left, right, None, call.span) for left, right in pairs]
    return Scalar(call.span, BOOL, call.emitter.all_of([coerce(result, BOOL) for result in results]))


def _real(op: Op, call: Invocation) -> Value:
    typed = next((value.type for value in call.arguments if isinstance(value, Scalar)), None)
    return operators.real_function(op, call.arguments, real_for(typed, call.expected), call.name, call.span)


def _abs(call: Invocation) -> Value:
    (value,) = call.arguments
    if isinstance(value, Untyped):
        return Untyped(call.span, abs(value.number))
    number = scalar(value, (*NUMERIC, Family.DURATION), call.name)
    return Scalar(call.span, number.type, apply(Op.ABS, number.expr))


def _trunc(call: Invocation) -> Value:
    number = convert(scalar(call.arguments[0], NUMERIC, call.name).expr, Machine.F64)
    result = (
        call.expected if isinstance(call.expected, ScalarType) and call.expected.family in WHOLE else DINT
    )
    return Scalar(call.span, result, convert(apply(Op.TRUNC, number), result.machine))


def _shift(op: Op, call: Invocation) -> Value:
    value = scalar(call.arguments[0], WHOLE, call.name, call.expected)
    count = convert(scalar(call.arguments[1], WHOLE, call.name).expr, Machine.U64)
    return Scalar(call.span, value.type, apply(op, value.expr, count))


def _rotate(toward: Op, back: Op, call: Invocation) -> Value:
    value = scalar(call.arguments[0], WHOLE, call.name, call.expected)
    bits, width = call.emitter.pin(value.expr), ir.Const(Machine.U64, value.type.machine.bits)
    count = convert(scalar(call.arguments[1], WHOLE, call.name).expr, Machine.U64)
    count = call.emitter.pin(apply(Op.REM, count, width))
    rotated = apply(Op.OR, apply(toward, bits, count), apply(back, bits, apply(Op.SUB, width, count)))
    return Scalar(call.span, value.type, rotated)


def _alike(call: Invocation, values: list[Value]) -> list[Value]:
    """Candidates for a selection, in one type and cheap to use twice."""
    first = values[0]
    if any(isinstance(value, Text) for value in values):
        return list(strings.unify(call.emitter, values, call.name, call.span))
    if not isinstance(first, Place):
        return [snapshot(call.emitter, value) for value in unify(values, call.expected, call.name, call.span)]
    if not all(isinstance(value, Place) and value.type == first.type for value in values):
        raise incompatible(values, call.name, call.span)
    return values


def _choose(call: Invocation, condition: ir.Expr, if_true: Value, if_false: Value) -> Value:
    emitter = call.emitter
    if isinstance(if_true, Text) and isinstance(if_false, Text):
        return strings.choose(emitter, condition, if_true, if_false)
    if isinstance(if_true, Place) and isinstance(if_false, Place):
        chosen = apply(Op.SELECT, condition, offset_of(if_true.address), offset_of(if_false.address))
        return Place(call.span, if_true.type, ir.Address(0, emitter.temp(chosen)))
    assert isinstance(if_true, Scalar) and isinstance(if_false, Scalar)
    return Scalar(
        call.span, if_true.type, emitter.pin(apply(Op.SELECT, condition, if_true.expr, if_false.expr))
    )


def _sel(call: Invocation) -> Value:
    if_false, if_true = _alike(call, call.arguments[1:])
    return _choose(call, coerce(call.arguments[0], BOOL), if_true, if_false)


def _mux(call: Invocation) -> Value:
    selector = position(call.emitter, call.arguments[0], call.name)
    result, *others = _alike(call, call.arguments[1:])
    known = apply(Op.LE, convert(selector, Machine.U64), ir.Const(Machine.U64, len(others)))
    message = f"MUX has inputs 0 to {len(others)}, and K is {{}}"
    if isinstance(selector, ir.Const) and not 0 <= selector.value <= len(others):
        raise refuse(
            Code.OUT_OF_RANGE, call.arguments[0].span, message.format(selector.value), "K counts from 0"
        )
    call.emitter.check(known, Fault.SELECTOR, message, call.arguments[0].span, selector)
    for number, candidate in enumerate(others, 1):
        result = _choose(call, apply(Op.EQ, selector, i64(number)), candidate, result)
    return result


def _better(call: Invocation, symbol: str, best: Value, candidate: Value) -> Value:
    if isinstance(best, Place):
        raise incompatible([best], call.name, call.span)
    wins = operators.binary(call.emitter, symbol, candidate, best, None, call.span)
    return _choose(call, coerce(wins, BOOL), candidate, best)


def _extreme(symbol: str, call: Invocation) -> Value:
    return reduce(partial(_better, call, symbol), _alike(call, call.arguments))


def _limit(call: Invocation) -> Value:
    low, value, high = _alike(call, call.arguments)
    # The bound comes first, so that NaN gives MN and the result is always within the limits.
    return _better(call, "<", _better(call, ">", low, value), high)


def _concat_date_tod(call: Invocation) -> Value:
    date, daytime = call.arguments
    moment = apply(Op.ADD, coerce(date, SCALARS["DATE"]), coerce(daytime, SCALARS["TIME_OF_DAY"]))
    return Scalar(call.span, SCALARS["DATE_AND_TIME"], moment)


def _string_function(texts: int, lower: Callable[..., Text | ir.Expr], call: Invocation) -> Value:
    """The first inputs are strings, and the rest are lengths and positions."""
    emitter = call.emitter
    operands = strings.unify(emitter, call.arguments[:texts], call.name, call.span)
    # Limited so that sums of them cannot wrap.
    bound = 1 << 61
    numbers = [position(emitter, value, call.name) for value in call.arguments[texts:]]
    numbers = [emitter.pin(emitter.least(emitter.greatest(n, i64(-bound)), i64(bound))) for n in numbers]
    result = lower(call, *operands, *numbers)
    return result if isinstance(result, Text) else Scalar(call.span, INT, convert(result, INT.machine))


def _left(call: Invocation, text: Text, length: ir.Expr) -> Text:
    return strings.part(call.emitter, text, i64(0), length)


def _right(call: Invocation, text: Text, length: ir.Expr) -> Text:
    return strings.part(call.emitter, text, apply(Op.SUB, text.length, length), text.length)


def _mid(call: Invocation, text: Text, length: ir.Expr, at: ir.Expr) -> Text:
    start = apply(Op.SUB, at, i64(1))
    return strings.part(call.emitter, text, start, apply(Op.ADD, start, length))


def _splice(call: Invocation, text: Text, inserted: list[Text], length: ir.Expr, start: ir.Expr) -> Text:
    end = apply(Op.ADD, start, call.emitter.greatest(length, i64(0)))
    tail = strings.part(call.emitter, text, end, text.length)
    return strings.join(call.emitter, [_left(call, text, start), *inserted, tail], call.span)


def _insert(call: Invocation, text: Text, inserted: Text, after: ir.Expr) -> Text:
    return _splice(call, text, [inserted], i64(0), after)


def _delete(call: Invocation, text: Text, length: ir.Expr, at: ir.Expr) -> Text:
    return _splice(call, text, [], length, apply(Op.SUB, at, i64(1)))


def _replace(call: Invocation, text: Text, inserted: Text, length: ir.Expr, at: ir.Expr) -> Text:
    return _splice(call, text, [inserted], length, apply(Op.SUB, at, i64(1)))


def _find(call: Invocation, text: Text, sought: Text) -> ir.Expr:
    return strings.find(call.emitter, text, sought, call.span)


def _concat(call: Invocation) -> Value:
    return strings.join(
        call.emitter, strings.unify(call.emitter, call.arguments, call.name, call.span), call.span
    )


_ONE, _TWO, _SHIFTED = ("IN",), ("IN1", "IN2"), ("IN", "N")
_REAL_OPS = {"SQRT": Op.SQRT, "LN": Op.LOG, "LOG": Op.LOG10, "EXP": Op.EXP} | {
    op.name: op for op in (Op.SIN, Op.COS, Op.TAN, Op.ASIN, Op.ACOS, Op.ATAN)
}
_EXTENSIBLE_OPERATORS = {"ADD": "+", "MUL": "*", "AND": "AND", "OR": "OR", "XOR": "XOR"}
_BINARY_OPERATORS = {"SUB": "-", "DIV": "/", "MOD": "MOD", "EXPT": "**", "NE": "<>"}
_SEQUENCES = {"GT": ">", "GE": ">=", "EQ": "=", "LE": "<=", "LT": "<"}

FUNCTIONS: dict[str, Function] = {
    **{name: Function(_ONE, partial(_real, op)) for name, op in _REAL_OPS.items()},
    **{name: Function(_TWO, partial(_operator, op), True) for name, op in _EXTENSIBLE_OPERATORS.items()},
    **{name: Function(_TWO, partial(_operator, op)) for name, op in _BINARY_OPERATORS.items()},
    **{name: Function(_TWO, partial(_monotonic, op), True, False) for name, op in _SEQUENCES.items()},
    "ATAN2": Function(("Y", "X"), partial(_real, Op.ATAN2)),
    "ABS": Function(_ONE, _abs),
    "TRUNC": Function(_ONE, _trunc, passes_type_on=False),
    "MOVE": Function(_ONE, lambda call: call.arguments[0]),
    "SHL": Function(_SHIFTED, partial(_shift, Op.SHL)),
    "SHR": Function(_SHIFTED, partial(_shift, Op.SHR)),
    "ROL": Function(_SHIFTED, partial(_rotate, Op.SHL, Op.SHR)),
    "ROR": Function(_SHIFTED, partial(_rotate, Op.SHR, Op.SHL)),
    "SEL": Function(("G", "IN0", "IN1"), _sel),
    "MUX": Function(("K", "IN0", "IN1"), _mux, True),
    "MAX": Function(_TWO, partial(_extreme, ">"), True),
    "MIN": Function(_TWO, partial(_extreme, "<"), True),
    "LIMIT": Function(("MN", "IN", "MX"), _limit),
    "LEN": Function(_ONE, partial(_string_function, 1, lambda _, text: text.length)),
    "LEFT": Function(("IN", "L"), partial(_string_function, 1, _left)),
    "RIGHT": Function(("IN", "L"), partial(_string_function, 1, _right)),
    "MID": Function(("IN", "L", "P"), partial(_string_function, 1, _mid)),
    "CONCAT": Function(_TWO, _concat, True),
    "INSERT": Function((*_TWO, "P"), partial(_string_function, 2, _insert)),
    "DELETE": Function(("IN", "L", "P"), partial(_string_function, 1, _delete)),
    "REPLACE": Function((*_TWO, "L", "P"), partial(_string_function, 2, _replace)),
    "FIND": Function(_TWO, partial(_string_function, 2, _find)),
    "CONCAT_DATE_TOD": Function(_TWO, _concat_date_tod),
    "TIME": Function((), lambda call: Scalar(call.span, TIME, ir.Load(Machine.I64, ir.NOW))),
}
