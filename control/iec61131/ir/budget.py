"""Bounds the work of one call.

Each pass of a loop is charged the steps on the longest path through its body, calls included, so the budget
ends a heavy loop about as soon as a light one. The charge is ordinary IR, and so the same in every engine.
"""

from collections.abc import Sequence
from typing import NamedTuple

from iec61131.ir import nodes as ir
from iec61131.ir.faults import Fault, FaultSite
from iec61131.ir.nodes import Machine, Op
from iec61131.ir.operations import apply, i64

DEFAULT_LOOP_BUDGET = 100_000_000

_BYTES_PER_STEP = 16
_LIBRARY_CALLS = (
    Op.LOG,
    Op.LOG10,
    Op.EXP,
    Op.SIN,
    Op.COS,
    Op.TAN,
    Op.ASIN,
    Op.ACOS,
    Op.ATAN,
    Op.ATAN2,
    Op.POW,
)
_STEPS = {Op.DIV: 10, Op.REM: 10, Op.SQRT: 10} | dict.fromkeys(_LIBRARY_CALLS, 120)
_EXHAUSTED = "this loop used up the budget of one scan; it may be endless"


class Cost(NamedTuple):
    steps: int  # on the longest path, with each loop passed once
    depth: int  # of nested statements, through calls


def charge_loops(procedures: Sequence[ir.Procedure]) -> dict[ir.Procedure, Cost]:
    """Adds the charge to every loop. Callees must come before their callers."""
    costs: dict[ir.Procedure, Cost] = {}
    for procedure in procedures:
        costs[procedure] = _body(procedure.body, costs)
    return costs


def _body(body: list[ir.Statement], costs: dict[ir.Procedure, Cost]) -> Cost:
    steps = depth = 0
    for statement in body:
        cost = _statement(statement, costs)
        steps, depth = steps + cost.steps, max(depth, cost.depth)
    return Cost(steps, depth + 1)


def _statement(statement: ir.Statement, costs: dict[ir.Procedure, Cost]) -> Cost:
    match statement:
        case ir.Set():
            return Cost(_steps(statement.value), 0)
        case ir.Store():
            return Cost(1 + _steps(statement.value), 0)
        case ir.Check():
            return Cost(_steps(statement.condition), 0)
        case ir.Copy():
            return Cost(8 + statement.max_size // _BYTES_PER_STEP, 0)
        case ir.Leave():
            return Cost(0, 0)
        case ir.Call():
            return costs[statement.procedure]
        case ir.Block():
            return _body(statement.body, costs)
        case ir.If():
            then, otherwise = _body(statement.then, costs), _body(statement.otherwise, costs)
            steps = _steps(statement.condition) + max(then.steps, otherwise.steps)
            return Cost(steps, max(then.depth, otherwise.depth))
        case ir.Loop():
            cost = _body(statement.body, costs)
            statement.body[:0] = _charge(statement, min(cost.steps + 2, 1 << 40))
            return cost


def _charge(loop: ir.Loop, steps: int) -> list[ir.Statement]:
    left = ir.Load(Machine.I64, ir.BUDGET)
    charge: list[ir.Statement] = [ir.Store(ir.BUDGET, apply(Op.SUB, left, i64(steps)))]
    if loop.span is not None:
        site = FaultSite(Fault.LOOP_BUDGET, _EXHAUSTED, loop.span)
        charge.append(ir.Check(apply(Op.GE, left, i64(0)), site, i64(0)))
    return charge


def _steps(value: ir.Expr) -> int:
    if isinstance(value, ir.Apply):
        return _STEPS.get(value.op, 3 if value.type.real else 1) + sum(map(_steps, value.operands))
    return int(isinstance(value, ir.Load))
