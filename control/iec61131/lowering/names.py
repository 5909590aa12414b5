"""Finds the variable, member or enumerated value that a name stands for, and whether it may be written."""

from iec61131.codes import Code
from iec61131.datatypes import NAMED_TYPES, RecordType, ScalarType, Type, Variable, describe
from iec61131.diagnostics import CompileError, already_reported, diagnose, did_you_mean, refuse
from iec61131.ir import nodes as ir
from iec61131.lowering.functions import FUNCTIONS
from iec61131.lowering.places import member_place
from iec61131.lowering.symbols import IMAGE, Pou, Scope
from iec61131.lowering.values import Place, Scalar
from iec61131.source import Span
from iec61131.syntax import tree
from iec61131.syntax.cursor import unsupported
from iec61131.syntax.tokens import Token


def variable_place(scope: Scope, name: Token) -> Place:
    found, pou = scope.variable(name), scope.pou
    if found is None:
        return _program_place(scope, name)
    variable = found.get(name)
    if pou and name.key in pou.references:
        place = Place(name, variable.type, ir.Address(0, pou.references[name.key]))
    elif pou and scope.is_local(found):
        assert pou.base is not None
        place = member_place(pou.base, variable, name)
    else:
        place = member_place(IMAGE, variable, name)
        if name.key in scope.symbols.protected and not name.trusted:
            place.read_only = diagnose(Code.PROTECTED, name, f"'{variable.name}' is read-only in a program")
    if variable.constant or (pou and name.key in pou.read_only):
        hint = "remove CONSTANT from its declaration to change it"
        place.read_only = diagnose(Code.NOT_WRITABLE, name, f"'{variable.name}' is a constant", hint)
    return place


def member(scope: Scope, owner: Place, name: Token, span: Span) -> Place:
    record = owner.type
    if not isinstance(record, RecordType):
        raise refuse(Code.UNKNOWN_MEMBER, name, f"{describe(record)} has no member '{name.text}'")
    variable = member_variable(scope, record, name)
    if not _visible(record, variable):
        raise refuse(Code.PRIVATE, name, f"'{variable.name}' is internal to {record.name}")
    place = member_place(owner.address, variable, span)
    place.read_only = owner.read_only
    if record.kind == "STEP":
        hint = "transitions move the chart, and SFCReset returns it to the start"
        place.read_only = diagnose(Code.NOT_WRITABLE, span, "only the chart sets the state of a step", hint)
    elif record.kind != "STRUCT" and variable.section != "VAR_INPUT" and not place.read_only:
        message = f"'{variable.name}' is not an input of {record.name}"
        place.read_only = diagnose(
            Code.NOT_WRITABLE, name, message, "only inputs can be written from outside"
        )
    return place


def member_variable(scope: Scope, record: RecordType, name: Token) -> Variable:
    if name.key in record.members:
        return record.members[name.key]
    pou = scope.symbols.pou_of.get(record)
    if pou and name.key in pou.references:
        raise refuse(Code.PRIVATE, name, f"'{name.text}' is a VAR_IN_OUT", "use the variable that was passed")
    if record in scope.symbols.incomplete:
        raise already_reported()
    known = [variable.name for variable in record.members.values() if _visible(record, variable)]
    hint = did_you_mean(name.text, known) or f"it has {', '.join(known[:12]) or 'none'}"
    raise refuse(Code.UNKNOWN_MEMBER, name, f"{record.name} has no member '{name.text}'", hint)


def bare_enum_value(scope: Scope, name: Token, expected: Type | None) -> Scalar | None:
    """A variable hides an enumerated value, unless only the value has the type that is expected."""
    variable = scope.variable(name)
    if isinstance(expected, ScalarType) and name.key in expected.values:
        if variable is None or variable.get(name).type is not expected:
            return enum_value(expected, name, name)
    elif variable is None and not scope.named_pou(name, "PROGRAM") and (enums := scope.enums_with(name)):
        if len(enums) > 1:
            names = [enum.name.text for enum in enums]
            message = f"'{name.text}' is a value of {' and of '.join(names)}"
            raise refuse(Code.AMBIGUOUS_VALUE, name, message, f"write {names[0]}#{name.text}")
        return enum_value(enums[0].get(name), name, name)
    return None


def dotted_enum_value(scope: Scope, node: tree.Member) -> Scalar | None:
    """`Type.value`, unless a variable with members has the name of the type."""
    if not isinstance(node.owner, tree.Name) or not (named := scope.named_type(node.owner.span)):
        return None
    variable = scope.variable(node.owner.span)
    if variable and isinstance(variable.get(node.span).type, RecordType):
        return None
    datatype = named.get(node.span).type
    if isinstance(datatype, ScalarType) and datatype.values:
        return enum_value(datatype, node.name, node.span)
    return None


def qualified_enum_value(scope: Scope, node: tree.EnumValue) -> Scalar:
    named = scope.named_type(node.type_name)
    if named is None:
        raise unknown_type(scope, node.type_name)
    datatype = named.get(node.span).type
    if not isinstance(datatype, ScalarType) or not datatype.values:
        message = f"{node.type_name.text} is not an enumeration"
        raise refuse(Code.UNKNOWN_MEMBER, node.span, message, "Type#value names an enumerated value")
    return enum_value(datatype, node.name, node.span)


def enum_value(enum: ScalarType, name: Token, span: Span) -> Scalar:
    if name.key not in enum.values:
        known = [spelling for spelling, _ in enum.values.values()]
        hint = did_you_mean(name.text, known) or f"its values are {', '.join(known[:12])}"
        raise refuse(Code.UNKNOWN_MEMBER, name, f"{enum.name} has no value '{name.text}'", hint)
    return Scalar(span, enum, ir.Const(enum.machine, enum.values[name.key][1]))


def unknown_type(scope: Scope, name: Token) -> CompileError:
    declared = (found.name.text for namespace in scope.namespaces(name) for found in namespace.types.values())
    hint = did_you_mean(name.text, [*NAMED_TYPES, *declared])
    counter, _, width = name.key.partition("_")
    if counter in ("CTU", "CTD", "CTUD") and width in NAMED_TYPES:
        return unsupported(name, "typed counters are", f"use {counter}, which counts in INT")
    if scope.named_pou(name, "PROGRAM") or scope.named_pou(name, "FUNCTION"):
        hint = "only a FUNCTION_BLOCK has instances; call a function or a program by its name"
    return refuse(Code.UNKNOWN_TYPE, name, f"there is no type '{name.text}'", hint)


def unknown_name(scope: Scope, name: Token) -> CompileError:
    message, hint = f"'{name.text}' is not declared", ""
    if scope.named_type(name) or name.key in NAMED_TYPES:
        message, hint = f"'{name.text}' is a type, not a variable", f"declare a variable: x : {name.text};"
    elif scope.named_pou(name, "FUNCTION") or name.key in FUNCTIONS:
        hint = f"declare it, or call the function of that name: {name.text}(...)"
    elif scope.enums_with(name):
        message, hint = f"'{name.text}' is an enumerated value, not a variable", "use a variable here"
    hint = hint or did_you_mean(name.text, [*scope.spellings(name), "TRUE", "FALSE"])
    return scope.once(name, refuse(Code.UNKNOWN_NAME, name, message, hint))


def _program_place(scope: Scope, name: Token) -> Place:
    program: Pou | None = scope.named_pou(name, "PROGRAM")
    if program is None:
        raise unknown_name(scope, name)
    if not program.instances:
        raise already_reported()
    if len(program.instances) > 1:
        message = f"the configuration has {len(program.instances)} instances of {program.name.text}"
        raise refuse(Code.BAD_CONFIGURATION, name, message, "share data between them through globals")
    program.mentioned = True
    return member_place(IMAGE, program.instances[0], name)


def _visible(record: RecordType, variable: Variable) -> bool:
    if record.kind == "FUNCTION_BLOCK":
        return variable.section in ("VAR_INPUT", "VAR_OUTPUT", "STEP")
    return not variable.hidden or (record.kind != "STEP" and variable.section != "VAR_TEMP")
