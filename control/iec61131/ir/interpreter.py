"""Runs the IR in Python. It is the reference that machine code is tested against."""

import math
from collections.abc import Callable
from typing import Any

from iec61131.ir import nodes as ir
from iec61131.ir.nodes import Machine
from iec61131.ir.operations import operation

# The IR is turned into closures once, because walking it at every scan is several times slower.
Temps = dict[ir.Temp, ir.Number]
Evaluate = Callable[[Temps], Any]
Execute = Callable[[Temps], ir.Block | None]  # gives the block that is being left, if any


class Interpreter:
    def __init__(self, module: ir.Module, image: memoryview) -> None:
        self._image = image
        self._bodies: dict[ir.Procedure, Execute] = {}
        for procedure in module.procedures:
            self._bodies[procedure] = self._body(procedure.body)

    def bind(self, entry: ir.Procedure) -> Callable[[int], None]:
        body, wrap = self._bodies[entry], operation(ir.Op.CONVERT, Machine.I64, Machine.I64)

        def run(now_ns: int) -> None:
            body({entry.parameters[0]: wrap(now_ns)})

        return run

    def _body(self, body: list[ir.Statement], block: ir.Block | None = None) -> Execute:
        statements = [self._statement(statement) for statement in body]

        def run(temps: Temps) -> ir.Block | None:
            for statement in statements:
                if leaving := statement(temps):
                    return None if leaving is block else leaving
            return None

        return run

    def _statement(self, statement: ir.Statement) -> Execute:
        match statement:
            case ir.Set(temp, value):
                evaluate = self._expr(value)
                return lambda temps: temps.__setitem__(temp, evaluate(temps))
            case ir.Store(address, value):
                return self._store(address, value)
            case ir.Copy():
                return self._copy(statement)
            case ir.Check():
                return self._check(statement)
            case ir.If():
                condition = self._expr(statement.condition)
                then, otherwise = self._body(statement.then), self._body(statement.otherwise)
                return lambda temps: then(temps) if condition(temps) else otherwise(temps)
            case ir.Block():
                return self._body(statement.body, statement)
            case ir.Leave(block):
                return lambda _: block
            case ir.Loop():
                return self._loop(statement)
            case ir.Call(procedure, arguments):
                callee = self._bodies[procedure]
                bound = list(zip(procedure.parameters, map(self._expr, arguments), strict=True))
                return lambda temps: callee({parameter: value(temps) for parameter, value in bound})

    def _store(self, address: ir.Address, value: ir.Expr) -> Execute:
        image, pack = self._image, value.type.codec.pack_into
        offset, evaluate = self._offset(address), self._expr(value)
        if value.type.real:
            return lambda temps: pack(
                image, offset(temps), math.nan if math.isnan(x := evaluate(temps)) else x
            )
        return lambda temps: pack(image, offset(temps), evaluate(temps))

    def _copy(self, copy: ir.Copy) -> Execute:
        image, target, size = self._image, self._offset(copy.target), self._expr(copy.size)
        source = copy.source and self._offset(copy.source)

        def run(temps: Temps) -> None:
            start, count = target(temps), size(temps)
            image[start : start + count] = image[source(temps) :][:count] if source else bytes(count)

        return run

    def _check(self, check: ir.Check) -> Execute:
        condition, detail = self._expr(check.condition), self._expr(check.detail)
        record = self._store(ir.FAULT_DETAIL, check.detail)

        def run(temps: Temps) -> None:
            if not condition(temps):
                record(temps)
                raise check.site.breach(detail(temps))

        return run

    def _loop(self, loop: ir.Loop) -> Execute:
        body = self._body(loop.body)

        def run(temps: Temps) -> ir.Block:
            while not (leaving := body(temps)):
                pass
            return leaving

        return run

    def _offset(self, address: ir.Address) -> Evaluate:
        offset = address.offset
        if address.base is None:
            return lambda _: offset
        base = self._expr(address.base)
        return lambda temps: offset + base(temps)

    def _expr(self, expr: ir.Expr) -> Evaluate:
        match expr:
            case ir.Const(_, value):
                return lambda _: value
            case ir.Temp():
                return lambda temps: temps[expr]
            case ir.Load(machine, address):
                image, offset, unpack = self._image, self._offset(address), machine.codec.unpack_from
                if machine is Machine.BOOL:
                    return lambda temps: image[offset(temps)] & 1
                return lambda temps: unpack(image, offset(temps))[0]
            case ir.Apply(machine, op, operands):
                function = operation(op, machine, operands[0].type)
                first, *others = map(self._expr, operands)
                if not others:
                    return lambda temps: function(first(temps))
                second, third = others[0], others[-1]
                if len(others) == 1:
                    return lambda temps: function(first(temps), second(temps))
                return lambda temps: function(first(temps), second(temps), third(temps))
