"""Lowers calls of functions, function block instances and programs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from iec61131.codes import Code
from iec61131.datatypes import NAMED_TYPES, RecordType, Type, Variable, describe
from iec61131.diagnostics import CompileError, already_reported, did_you_mean, refuse
from iec61131.ir import nodes as ir
from iec61131.lowering import operators, places
from iec61131.lowering.conversions import conversion_named, explicit
from iec61131.lowering.emitter import offset_of
from iec61131.lowering.functions import FUNCTIONS, Function, Invocation
from iec61131.lowering.symbols import Pou, Tier
from iec61131.lowering.values import Place, Value, kind_of, type_of
from iec61131.source import Span
from iec61131.syntax import tree
from iec61131.syntax.cursor import unsupported
from iec61131.syntax.tokens import Token

if TYPE_CHECKING:
    from iec61131.lowering.expressions import Expressions

_PASSED_IN = ("VAR_INPUT", "VAR_IN_OUT")
_SELECTORS = ("G", "K", "N", "L", "P")  # inputs whose type is unrelated to that of the result
_LATER_FUNCTIONS = re.compile(
    r"\w*BCD\w*|\w*TRUNC_\w+|(ADD|SUB|MUL|DIV|CONCAT|SPLIT)_L?(TIME|TOD|DT|DATE)\w*|MULTIME|DIVTIME"
    r"|DAY_OF_WEEK|(LOWER|UPPER)_BOUND|IS_VALID|(TO|FROM)_(BIG|LITTLE)_ENDIAN|ADR|REF|SIZEOF"
)


def lower_call(
    lower: Expressions, node: tree.Call, expected: Type | None, *, as_statement: bool
) -> Value | None:
    """Gives a value unless it is a statement."""
    callee, scope = node.callee, lower.scope
    if isinstance(callee, tree.Name) and not _is_instance(lower, callee.span):
        name = callee.span
        builtin = FUNCTIONS.get(name.key) or _conversion(lower, name)
        function = scope.named_pou(name, "FUNCTION")
        if function and not (builtin and name.trusted and function.tier is Tier.USER):
            return _call_function(lower, function, node, as_statement)
        if builtin:
            return _call_builtin(lower, builtin, name, node, expected)
        if not scope.variable(name):
            raise _unknown_callee(lower, name)
    instance = lower.place(callee)
    pou = scope.symbols.pou_of.get(instance.type) if isinstance(instance.type, RecordType) else None
    if pou is None:
        raise refuse(
            Code.NOT_CALLABLE, callee.span, f"this is {describe(instance.type)}, which cannot be called"
        )
    if not as_statement:
        hint = "call it in a statement of its own, then read an output, as in timer.Q"
        raise refuse(Code.NOT_CALLABLE, node.span, f"a call of {pou.name.text} has no value", hint)
    _call_instance(lower, pou, places.writable(instance), node)
    return None


def frame_of(lower: Expressions, function: Pou, span: Span) -> ir.Address:
    """Calls never recurse, so one fixed place serves every call of a function."""
    if function.base is None:
        function.base = lower.emitter.memory.allocate(bytes(function.record.get(span).size), span)
    return function.base


def _is_instance(lower: Expressions, name: Token) -> bool:
    scope = lower.scope
    if found := scope.variable(name):
        return found.get(name).type in scope.symbols.pou_of
    return scope.named_pou(name, "PROGRAM") is not None


def _unknown_callee(lower: Expressions, name: Token) -> CompileError:
    scope = lower.scope
    if scope.named_pou(name, "FUNCTION_BLOCK"):
        hint = f"declare an instance, x : {name.text};, and call that"
        return refuse(Code.NOT_CALLABLE, name, f"{name.text} is a function block type", hint)
    if _LATER_FUNCTIONS.fullmatch(name.key):
        return unsupported(name, f"the function {name.key} is")
    known = [*FUNCTIONS, *scope.spellings(name)]
    known += [pou.name.text for namespace in scope.namespaces(name) for pou in namespace.pous.values()]
    if "TO" in name.key:
        known += [f"{source}_TO_{target}" for source in NAMED_TYPES for target in NAMED_TYPES]
    message = f"there is no function or instance '{name.text}'"
    return scope.once(name, refuse(Code.UNKNOWN_NAME, name, message, did_you_mean(name.text, known)))


def _bind(
    node: tree.Call, title: str, inputs: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, tree.Expression]:
    """The argument for each input that was given, in the order written."""
    keys = [name.upper() for name in inputs]
    allowed = {*keys, *(name.upper() for name in optional)}
    given = [argument for argument in node.arguments if not argument.output]
    bound: dict[str, tree.Expression] = {}
    if given and all(argument.name is None for argument in given) and len(given) != len(inputs):
        message = f"{title} takes {len(inputs)} input{'s' * (len(inputs) != 1)}, not {len(given)}"
        raise refuse(Code.BAD_ARGUMENTS, node.span, message, f"call it as {title}({', '.join(inputs)})")
    for position, argument in enumerate(given):
        name = argument.name
        if name is None and (position >= len(keys) or (position and given[position - 1].name)):
            raise refuse(Code.BAD_ARGUMENTS, argument.value.span, "this input needs a name")
        if name and name.key not in allowed:
            raise _no_such_parameter(name, title, "input", [*inputs, *optional])
        if name and name.key in bound:
            raise refuse(Code.BAD_ARGUMENTS, name, f"'{name.text}' is given twice", "remove one of them")
        bound[name.key if name else keys[position]] = argument.value
    return bound


def _no_such_parameter(name: Token, title: str, kind: str, known: Sequence[str]) -> CompileError:
    if name.key in ("EN", "ENO"):
        return unsupported(name, "EN and ENO are", "put the call in an IF")
    hint = did_you_mean(name.text, known) or f"its {kind}s are: {', '.join(known) or 'none'}"
    hint += "" if hint.endswith("?") else ". Inputs take ':=' and outputs take '=>'"
    return refuse(Code.BAD_ARGUMENTS, name, f"{title} has no {kind} '{name.text}'", hint)


def _conversion(lower: Expressions, name: Token) -> Function | None:
    types = conversion_named(name.key)
    if types is None:
        return None

    def call_standard(key: str, arguments: list[Value]) -> Value:
        if lower.constants_only:
            raise refuse(Code.NOT_CONSTANT, name, "a conversion to or from a string is not a constant")
        function = lower.scope.symbols.tiers[Tier.STANDARD].pous[key]
        inputs = [
            key for key, variable in _parameters(function, name).items() if variable.section in _PASSED_IN
        ]
        _run_function(lower, function, dict(zip(inputs, arguments, strict=True)), [], name)
        return _result(lower, function, name)

    return Function(
        ("IN",), lambda call: explicit(call.emitter, call.arguments[0], *types, name, call_standard)
    )


def _call_builtin(
    lower: Expressions, function: Function, name: Token, node: tree.Call, expected: Type | None
) -> Value:
    for argument in node.arguments:
        if argument.output and argument.name:
            raise _no_such_parameter(argument.name, name.key, "output", [])
    inputs = function.input_names(len(node.arguments))
    bound = _bind(node, name.key, inputs)
    if missing := [key for key in inputs if key not in bound]:
        hint = f"call it as {name.key}({', '.join(inputs)})"
        raise refuse(Code.BAD_ARGUMENTS, node.span, f"{name.key} needs its input {missing[0]}", hint)
    conversion, keys = conversion_named(name.key), list(bound)
    wanted = conversion[0] if conversion else expected if function.passes_type_on else None

    def expected_of(position: int, earlier: list[Value]) -> Type | None:
        if keys[position] in _SELECTORS:
            return None
        return wanted or (type_of(earlier[-1]) if earlier and keys[position - 1] not in _SELECTORS else None)

    values = dict(zip(keys, lower.values(list(bound.values()), expected_of), strict=True))
    return function.lower(
        Invocation(lower.emitter, name.key, name, [values[key] for key in inputs], expected)
    )


def _parameters(pou: Pou, span: Span) -> dict[str, Variable]:
    pou.record.get(span)
    declared = {declaration.name.key: declaration.section for declaration in pou.syntax.variables}
    return {
        key: pou.names.variables[key].get(span) for key, section in declared.items() if section in _PASSED_IN
    }


def _arguments(lower: Expressions, pou: Pou, node: tree.Call) -> dict[str, tree.Expression]:
    parameters = _parameters(pou, node.span)
    members = pou.record.get(node.span).members
    implicit = [v.name for key, v in members.items() if v.section == "VAR_INPUT" and key not in parameters]
    return _bind(node, pou.name.text, [variable.name for variable in parameters.values()], implicit)


def _references(lower: Expressions, pou: Pou, bound: dict[str, tree.Expression], span: Span) -> list[ir.Expr]:
    offsets = []
    for key in pou.references:
        parameter = pou.names.variables[key].get(span)
        if key not in bound:
            message = f"{pou.name.text} needs its VAR_IN_OUT '{parameter.name}' in every call"
            raise refuse(Code.BAD_ARGUMENTS, span, message, f"add {parameter.name} := a variable")
        place = places.writable(lower.place(bound[key]))
        if place.type != parameter.type:
            message = f"expected {describe(parameter.type)}, found {kind_of(place)}"
            raise refuse(Code.TYPE_MISMATCH, place.span, message, "a VAR_IN_OUT takes exactly its own type")
        offsets.append(lower.emitter.pin(offset_of(place.address)))
    return offsets


def _emit_call(lower: Expressions, pou: Pou, arguments: list[ir.Expr], span: Span) -> None:
    assert lower.scope.pou is not None
    lower.scope.pou.calls.setdefault(pou, span)
    lower.emitter.emit(ir.Call(pou.procedure, arguments, span))
    lower.emitter.calls += pou.tier is not Tier.STANDARD


def _call_instance(lower: Expressions, pou: Pou, instance: Place, node: tree.Call) -> None:
    bound, members = _arguments(lower, pou, node), pou.record.get(node.span).members
    for key, argument in bound.items():
        if key not in pou.references:
            with lower.scope.symbols.reporting():
                target = places.member_place(instance.address, members[key], argument.span)
                places.write(lower.emitter, target, lower.value(argument, target.type))
    references = _references(lower, pou, bound, node.span)
    shared = len(pou.procedure.parameters) > len(references)
    _emit_call(lower, pou, [offset_of(instance.address)] * shared + references, node.callee.span)
    _copy_outputs(lower, pou, instance.address, node)


def _call_function(lower: Expressions, function: Pou, node: tree.Call, as_statement: bool) -> Value | None:
    if lower.constants_only:
        raise refuse(Code.NOT_CONSTANT, node.span, f"a call of {function.name.text} is not a constant")
    if function.syntax.result is None and not as_statement:
        hint = f"give it a type: FUNCTION {function.name.text} : INT"
        raise refuse(Code.NOT_CALLABLE, node.span, f"{function.name.text} returns no value", hint)
    bound, members = _arguments(lower, function, node), function.record.get(node.span).members
    keys = [key for key in bound if key not in function.references]
    references = _references(lower, function, bound, node.span)
    values = lower.values([bound[key] for key in keys], lambda position, _: members[keys[position]].type)
    _run_function(lower, function, dict(zip(keys, values, strict=True)), references, node.callee.span)
    result = None if as_statement else _result(lower, function, node.span)
    _copy_outputs(lower, function, frame_of(lower, function, node.span), node)
    return result


def _run_function(
    lower: Expressions, function: Pou, inputs: dict[str, Value], references: list[ir.Expr], span: Span
) -> None:
    frame = frame_of(lower, function, span)
    for key, variable in function.record.get(span).members.items():
        if variable.section == "VAR_INPUT":
            target = places.member_place(frame, variable, span)
            if key in inputs:
                places.write(lower.emitter, target, inputs[key])
            else:
                lower.emitter.initialise(target.address, variable.type, variable.initial, span)
    _emit_call(lower, function, references, span)


def _result(lower: Expressions, function: Pou, span: Span) -> Value:
    variable = function.names.variables[function.name.key].get(span)
    place = places.member_place(frame_of(lower, function, span), variable, span)
    return places.snapshot(lower.emitter, places.read(lower.emitter, place))


def _copy_outputs(lower: Expressions, pou: Pou, base: ir.Address, node: tree.Call) -> None:
    record = pou.record.get(node.span)
    outputs = {key: variable for key, variable in record.members.items() if variable.section == "VAR_OUTPUT"}
    for argument in node.arguments:
        name = argument.name
        if not argument.output or name is None:
            continue
        if name.key not in outputs:
            if record in lower.scope.symbols.incomplete:
                raise already_reported()
            raise _no_such_parameter(
                name, pou.name.text, "output", [found.name for found in outputs.values()]
            )
        target = lower.place(argument.value)
        value = places.read(lower.emitter, places.member_place(base, outputs[name.key], name))
        places.write(
            lower.emitter, target, operators.unary("NOT", value, None, name) if argument.negated else value
        )
