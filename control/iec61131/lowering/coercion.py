"""Implicit conversions: literals adapt to their context, and other values only widen."""

import math
from collections.abc import Collection, Sequence

from iec61131.codes import Code
from iec61131.datatypes import (
    BOOL,
    DINT,
    INT,
    LINT,
    LREAL,
    NUMERIC,
    REAL,
    ULINT,
    WHOLE,
    Family,
    ScalarType,
    Type,
    common_type,
    describe,
    widens,
)
from iec61131.diagnostics import CompileError, refuse
from iec61131.ir import nodes as ir
from iec61131.ir.nodes import Machine
from iec61131.ir.operations import convert, operation, to_single
from iec61131.lowering.emitter import Emitter
from iec61131.lowering.values import Scalar, Text, Untyped, Value, kind_of
from iec61131.source import Span


def coerce(value: Value, target: ScalarType) -> ir.Expr:
    if isinstance(value, Scalar) and widens(value.type, target):
        return convert(value.expr, target.machine)
    if isinstance(value, Untyped) and _may_be(value.number, target):
        return constant(value.number, target, value.span)
    if isinstance(value, Text) and target.family is Family.CHARACTER and len(value.literal or "") == 1:
        character = value.type.encode(value.literal or "")
        if len(character) == target.size:
            return ir.Const(target.machine, target.machine.codec.unpack(character)[0])
    raise mismatch(value, target)


def constant(number: int | float, target: ScalarType, span: Span) -> ir.Const:
    machine = target.machine
    if not _in_range(number, target):
        limits = "" if machine.real else f"{target.name} holds {machine.low} to {machine.high}"
        raise refuse(Code.OUT_OF_RANGE, span, f"{number} does not fit in {target.name}", limits)
    return ir.Const(machine, operation(ir.Op.CONVERT, machine, Machine.I64)(number))


def mismatch(value: Value, target: Type) -> CompileError:
    hint = ""
    if isinstance(target, ScalarType) and isinstance(value, Untyped | Scalar):
        source = value.type if isinstance(value, Scalar) else None
        if target.family is Family.ENUM:
            hint = f"its values are {', '.join(name for name, _ in list(target.values.values())[:12])}"
        elif target is BOOL:
            hint = "compare it with something to get a BOOL"
        elif source is None:
            hint = "a duration is written T#5s" if target.family is Family.DURATION else ""
        elif source.family is Family.ENUM:
            hint = "TO_DINT(...) gives the number of an enumerated value"
        elif target.family in (*NUMERIC, Family.DURATION):
            hint = f"convert it with {source.name}_TO_{target.name}(...)"
    elif target is BOOL:
        hint = "name a BOOL member, such as a timer's .Q or a step's .X"
    return refuse(
        Code.TYPE_MISMATCH, value.span, f"expected {describe(target)}, found {kind_of(value)}", hint
    )


def unify(values: Sequence[Value], expected: Type | None, what: str, span: Span) -> list[Scalar]:
    """The operands of `what`, brought to one type."""
    shared: ScalarType | None = None
    for value in values:
        if isinstance(value, Scalar):
            shared = common_type(shared, value.type) if shared else value.type
            if shared is None:
                raise incompatible(values, what, span)
    numbers = [value.number for value in values if isinstance(value, Untyped)]
    if numbers:
        shared = _with_literals(shared, numbers, expected if isinstance(expected, ScalarType) else None)
    if shared is None or not all(_may_join(value, shared) for value in values):
        raise incompatible(values, what, span)
    return [Scalar(value.span, shared, coerce(value, shared)) for value in values]


def scalar(value: Value, families: Collection[Family], what: str, expected: Type | None = None) -> Scalar:
    """An operand that needs a type of its own, from one of the families."""
    if isinstance(value, Untyped):
        value = unify([value], expected if _family(expected) in families else None, what, value.span)[0]
    if not isinstance(value, Scalar) or value.type.family not in families:
        raise incompatible([value], what, value.span)
    return value


def position(emitter: Emitter, value: Value, what: str) -> ir.Expr:
    """Any integer as a pinned I64. One too large for that is as far out of range as the largest that fits."""
    expr = scalar(value, WHOLE, what).expr
    if expr.type is Machine.U64:
        expr = emitter.least(expr, ir.Const(Machine.U64, Machine.I64.high))
    return emitter.pin(convert(expr, Machine.I64))


def real_for(source: ScalarType | None, expected: Type | None) -> ScalarType:
    """The real type in which to work on a number."""
    if source is not None and source.family is Family.REAL:
        return source
    if source is None:
        return REAL if expected is REAL else LREAL
    return REAL if widens(source, REAL) and expected is not LREAL else LREAL


def incompatible(values: Sequence[Value], what: str, span: Span) -> CompileError:
    kinds = list(dict.fromkeys(kind_of(value) for value in values))
    timed = "TIME" in kinds and any(isinstance(value, Untyped) for value in values)
    hint = "a duration is written T#5s" if timed else ""
    return refuse(Code.BAD_OPERAND, span, f"{what} cannot take {' and '.join(kinds)}", hint)


def _family(datatype: Type | None) -> Family | None:
    return datatype.family if isinstance(datatype, ScalarType) else None


def _with_literals(
    shared: ScalarType | None, numbers: list[int | float], hint: ScalarType | None
) -> ScalarType:
    def holds(candidate: ScalarType) -> bool:
        return all(_may_be(number, candidate) and _in_range(number, candidate) for number in numbers)

    if shared is not None and shared.family not in NUMERIC:
        return shared
    if any(isinstance(number, float) for number in numbers):
        return real_for(shared, hint)
    if shared is not None:
        return hint if not holds(shared) and _family(hint) in WHOLE and hint and holds(hint) else shared
    if hint is not None and holds(hint):
        # Integers stay integers where they can, so that `/` means the same whatever receives the result.
        return INT if hint.family is Family.REAL and holds(INT) else hint
    return next((candidate for candidate in (DINT, LINT) if holds(candidate)), ULINT)


def _may_join(value: Value, shared: ScalarType) -> bool:
    if isinstance(value, Scalar):
        return widens(value.type, shared)
    if isinstance(value, Untyped):
        return _may_be(value.number, shared)
    return isinstance(value, Text) and shared.family is Family.CHARACTER


def _may_be(number: int | float, target: ScalarType) -> bool:
    if target is BOOL:
        return isinstance(number, int) and number in (0, 1)
    return target.family is Family.REAL or (target.family in WHOLE and isinstance(number, int))


def _in_range(number: int | float, target: ScalarType) -> bool:
    if target.machine.real:
        return target is LREAL or math.isfinite(to_single(number))
    return target.machine.low <= number <= target.machine.high
