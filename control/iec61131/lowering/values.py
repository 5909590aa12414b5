"""What an expression stands for while it is being lowered."""

from dataclasses import dataclass

from iec61131.datatypes import ScalarType, StringType, Type, describe
from iec61131.diagnostics import Diagnostic
from iec61131.ir import nodes as ir
from iec61131.source import Span


@dataclass(slots=True)
class Scalar:
    span: Span
    type: ScalarType
    expr: ir.Expr


@dataclass(slots=True)
class Untyped:
    """A number made of literals alone. It takes the type that its context needs."""

    span: Span
    number: int | float


@dataclass(slots=True)
class Text:
    """A view of characters in the image. The I64 length never exceeds the type's capacity."""

    span: Span
    type: StringType
    characters: ir.Address
    length: ir.Expr
    literal: str | None = None


@dataclass(slots=True)
class Place:
    """A variable or a part of one. As a value, it is an array, a structure or an instance."""

    span: Span
    type: Type
    address: ir.Address
    read_only: Diagnostic | None = None  # what to say if it is written


Value = Scalar | Untyped | Text | Place


def type_of(value: Value) -> Type | None:
    return None if isinstance(value, Untyped) else value.type


def kind_of(value: Value) -> str:
    """Names a value's type in a message."""
    if isinstance(value, Untyped):
        return "an integer" if isinstance(value.number, int) else "a real number"
    return value.type.name if isinstance(value, Text) else describe(value.type)
