"""What each IR operation computes. The interpreter and constant folding share it; machine code must match.

Integers wrap. Dividing an integer by 0 gives 0, and so does shifting past the width. Reals follow IEEE 754.
A real becomes the nearest integer in range, ties to even, and NaN becomes 0.
"""

import math
import operator
from collections.abc import Callable
from functools import cache
from typing import Any

from iec61131.ir.nodes import COMPARISONS, Apply, Const, Expr, Machine, Number, Op

Operation = Callable[..., Any]


def apply(op: Op, *operands: Expr) -> Expr:
    """An operation whose type follows from its operands, folded if they are constant."""
    first = operands[0]
    if op is Op.SELECT:
        if isinstance(first, Const):
            return operands[1] if first.value else operands[2]
        return _folded(operands[1].type, op, operands)
    return _folded(Machine.BOOL if op in COMPARISONS else first.type, op, operands)


def convert(value: Expr, target: Machine) -> Expr:
    return value if value.type is target else _folded(target, Op.CONVERT, (value,))


def i64(value: int) -> Const:
    return Const(Machine.I64, value)


def depth(value: Expr) -> int:
    return value.depth if isinstance(value, Apply) else 0


def _folded(result: Machine, op: Op, operands: tuple[Expr, ...]) -> Expr:
    values = [operand.value for operand in operands if isinstance(operand, Const)]
    if len(values) == len(operands):
        return Const(result, operation(op, result, operands[0].type)(*values))
    return Apply(result, op, operands, 1 + max(map(depth, operands)))


@cache
def operation(op: Op, result: Machine, operand: Machine) -> Operation:
    """The Python function for `op`, given the types of its result and its first operand."""
    if op in COMPARISONS:
        compare: Operation = getattr(operator, op.value)
        return lambda left, right: int(compare(left, right))
    if op is Op.SELECT:
        return lambda condition, if_true, if_false: if_true if condition else if_false
    if op is Op.CONVERT:
        return _conversion(operand, result)
    if result.real:
        exact = _REAL.get(op) or _with_ieee_errors(op)
        # A double holds the result of two singles closely enough that rounding twice does no harm.
        return (lambda *values: to_single(exact(*values))) if result is Machine.F32 else exact
    low, mask, bits = result.low, (1 << result.bits) - 1, result.bits
    shifts: dict[Op, Operation] = {
        Op.SHL: lambda value, count: value << min(count, bits),
        Op.SHR: lambda value, count: (value & mask) >> min(count, bits),
    }
    unbounded = shifts.get(op) or _INTEGER[op]
    return lambda *values: (unbounded(*values) - low & mask) + low


def to_single(value: Number) -> float:
    if isinstance(value, int) and (excess := abs(value).bit_length() - 53) > 0:
        # Keep a trace of the bits that a double drops, or a near tie would be rounded twice.
        kept = abs(value) >> excess | (abs(value) & (1 << excess) - 1 != 0)
        value = math.copysign(kept << excess, value)
    try:
        return float(Machine.F32.codec.unpack(Machine.F32.codec.pack(value))[0])
    except OverflowError:
        return math.copysign(math.inf, value)


def quotient(dividend: int, divisor: int) -> int:
    if divisor == 0:
        return 0
    magnitude = abs(dividend) // abs(divisor)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def remainder(dividend: int, divisor: int) -> int:
    return dividend - quotient(dividend, divisor) * divisor if divisor else 0


def _conversion(source: Machine, target: Machine) -> Operation:
    low, high = target.low, target.high
    if target is Machine.BOOL:
        return lambda value: int(value != 0)
    if target.real:
        return to_single if target is Machine.F32 else float
    if source.real:
        return lambda value: 0 if math.isnan(value) else round(min(max(value, low), high))
    return lambda value: (value - low & high - low) + low


def _real_quotient(dividend: float, divisor: float) -> float:
    return dividend / divisor if divisor != 0 else dividend * math.copysign(math.inf, divisor)


def _power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and exponent % 1 != 0:
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def _with_ieee_errors(op: Op) -> Operation:
    function: Operation = getattr(math, op.value)

    def total(*values: float) -> float:
        try:
            return float(function(*values))
        except OverflowError:
            return math.inf
        except ValueError:
            return -math.inf if values[0] == 0 else math.nan  # only a logarithm refuses 0

    return total


_SHARED: dict[Op, Operation] = {
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.NEG: operator.neg,
    Op.ABS: abs,
}
_INTEGER: dict[Op, Operation] = _SHARED | {
    Op.DIV: quotient,
    Op.REM: remainder,
    Op.AND: operator.and_,
    Op.OR: operator.or_,
    Op.XOR: operator.xor,
    Op.NOT: operator.invert,
}
_REAL: dict[Op, Operation] = _SHARED | {
    Op.DIV: _real_quotient,
    Op.POW: _power,
    Op.TRUNC: lambda value: math.modf(value)[1],
}
