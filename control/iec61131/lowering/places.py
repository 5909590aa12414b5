"""Reads, writes and subscripts variables."""

from collections.abc import Sequence
from dataclasses import replace

from iec61131.codes import Code
from iec61131.datatypes import CHAR, WCHAR, ArrayType, RecordType, ScalarType, StringType, Variable
from iec61131.diagnostics import CompileError, refuse
from iec61131.ir import nodes as ir
from iec61131.ir.faults import Fault
from iec61131.ir.nodes import Machine, Op
from iec61131.ir.operations import apply, convert, i64
from iec61131.lowering import strings
from iec61131.lowering.coercion import coerce, mismatch, position
from iec61131.lowering.emitter import Emitter, displaced
from iec61131.lowering.values import Place, Scalar, Text, Value, kind_of
from iec61131.source import Span


def member_place(owner: ir.Address, variable: Variable, span: Span) -> Place:
    return Place(span, variable.type, owner.plus(variable.offset, variable))


def read(emitter: Emitter, place: Place) -> Value:
    if isinstance(place.type, ScalarType):
        return Scalar(place.span, place.type, ir.Load(place.type.machine, place.address))
    if isinstance(place.type, StringType):
        return strings.load(emitter, place.type, place.address, place.span)
    return place


def writable(place: Place) -> Place:
    if place.read_only:
        raise CompileError([place.read_only])
    return place


def write(emitter: Emitter, place: Place, value: Value) -> None:
    target = writable(place).type
    if isinstance(target, ScalarType):
        emitter.emit(ir.Store(place.address, coerce(value, target), place.span))
    elif isinstance(target, StringType) and (text := strings.as_text(emitter, value, target.width)):
        strings.store(emitter, target, place.address, text)
    elif isinstance(value, Place) and value.type == target:
        if isinstance(target, RecordType) and target.kind == "PROGRAM":
            raise refuse(Code.NOT_WRITABLE, place.span, "a program cannot be assigned")
        emitter.copy(place.address, value.address, target.size, place.span)
    else:
        raise mismatch(value, target)


def snapshot(emitter: Emitter, value: Value) -> Value:
    """The value as it is now, whatever is written later."""
    if isinstance(value, Scalar):
        return replace(value, expr=emitter.pin(value.expr))
    if isinstance(value, Text) and value.literal is None:
        return strings.join(emitter, [value], value.span)
    if isinstance(value, Place):
        copy = emitter.memory.allocate(bytes(value.type.size), value.span)
        emitter.copy(copy, value.address, value.type.size, value.span)
        return Place(value.span, value.type, copy)
    return value


def element(emitter: Emitter, owner: Place, subscripts: Sequence[Value], span: Span) -> Place:
    array = owner.type
    if isinstance(array, StringType) and len(subscripts) == 1:
        return _character(emitter, owner, array, subscripts[0], span)
    if not isinstance(array, ArrayType):
        hint = "only arrays and strings take subscripts"
        raise refuse(Code.BAD_INDEX, span, f"{kind_of(owner)} cannot take these subscripts", hint)
    if len(subscripts) != len(array.bounds):
        raise refuse(Code.BAD_INDEX, span, f"{array.name} takes {len(array.bounds)}, not {len(subscripts)}")
    address, stride = owner.address, array.size
    for subscript, (low, high) in zip(subscripts, array.bounds, strict=True):
        index = position(emitter, subscript, "a subscript")
        outside = f"index {{}} is outside {low}..{high}"
        if isinstance(index, ir.Const) and not low <= index.value <= high:
            raise refuse(
                Code.OUT_OF_RANGE, subscript.span, outside.format(index.value), f"it is {array.name}"
            )
        distance = apply(Op.SUB, index, i64(low)) if low else index
        inside = apply(Op.LE, convert(distance, Machine.U64), ir.Const(Machine.U64, high - low))
        emitter.check(inside, Fault.INDEX, outside, subscript.span, index)
        stride //= high - low + 1
        address = displaced(address, apply(Op.MUL, distance, i64(stride)), "element")
        address.base = address.base and emitter.pin(address.base)
    return Place(span, array.element, address, owner.read_only)


def _character(emitter: Emitter, owner: Place, datatype: StringType, subscript: Value, span: Span) -> Place:
    text = strings.load(emitter, datatype, owner.address, span)
    index = position(emitter, subscript, "a subscript")
    inside = apply(Op.AND, apply(Op.GE, index, i64(1)), apply(Op.LE, index, text.length))
    emitter.check(inside, Fault.INDEX, "the string has no character {}", subscript.span, index)
    address = strings.character(text, apply(Op.SUB, index, i64(1))).address
    return Place(span, CHAR if datatype.width == 1 else WCHAR, address, owner.read_only)
