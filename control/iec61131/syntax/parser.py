"""Parses whole files, and lone expressions."""

from collections.abc import Sequence

from iec61131.codes import Code
from iec61131.diagnostics import CompileError, Diagnostic, in_source_order
from iec61131.source import Fragment, SourceFile
from iec61131.syntax import tree
from iec61131.syntax.charts import at_chart, chart
from iec61131.syntax.configurations import configuration
from iec61131.syntax.cursor import TOP_LEVEL, Cursor, TooDeep, unsupported
from iec61131.syntax.declarations import SECTIONS, type_block, type_spec, variable_block
from iec61131.syntax.expressions import expression, names_read
from iec61131.syntax.lexer import tokenize
from iec61131.syntax.statements import statements
from iec61131.syntax.tokens import END, NAME

_MODIFIERS = ("ABSTRACT", "FINAL", "PUBLIC", "INTERNAL")


def parse(source: SourceFile | Sequence[Fragment]) -> tree.Unit:
    """Never raises: syntax errors are in the unit's `diagnostics`."""
    fragments = [Fragment(source.text, source)] if isinstance(source, SourceFile) else source
    unit = tree.Unit()
    cursor = Cursor(tokenize(fragments, unit.diagnostics), unit.diagnostics)
    # A comment that never ends may have swallowed declarations.
    cursor.declarations_intact = all(found.code != Code.UNTERMINATED.number for found in unit.diagnostics)
    try:
        while cursor.token.kind != END:
            try:
                _top_level(cursor, unit)
            except CompileError as error:
                cursor.report(error)
                cursor.declarations_intact = False
                while cursor.token.kind not in TOP_LEVEL:
                    cursor.advance()
    except TooDeep as too_deep:
        unit.diagnostics += too_deep.error.diagnostics
        cursor.declarations_intact = False
    unit.declarations_intact = cursor.declarations_intact
    unit.diagnostics = in_source_order(unit.diagnostics)
    return unit


def check_expression(fragment: Fragment) -> list[str]:
    """The root variables that an expression reads, as written, each once.

    Raises CompileError unless the fragment is exactly one expression.
    """
    diagnostics: list[Diagnostic] = []
    cursor = Cursor(tokenize([fragment], diagnostics), diagnostics)
    names: dict[str, str] = {}
    try:
        for name in names_read(expression(cursor)):
            names.setdefault(name.span.key, name.span.text)
        if cursor.token.kind != END:
            hint = "'=' compares, and ':=' assigns" if cursor.token.kind == ":=" else ""
            raise cursor.unexpected("an operator or the end of the expression", hint)
    except CompileError as error:
        cursor.report(error)
    except TooDeep as too_deep:
        cursor.report(too_deep.error)
    if diagnostics:
        raise CompileError(in_source_order(diagnostics))
    return list(names.values())


def _top_level(cursor: Cursor, unit: tree.Unit) -> None:
    token = cursor.token
    if token.kind in ("PROGRAM", "FUNCTION", "FUNCTION_BLOCK"):
        unit.pous.append(_pou(cursor))
    elif token.kind == "TYPE":
        unit.types += type_block(cursor)
    elif token.kind == "VAR_GLOBAL":
        unit.globals += variable_block(cursor)
    elif token.kind == "CONFIGURATION":
        configuration(cursor, unit)
    elif token.key in ("NAMESPACE", "USING", "INTERFACE", "CLASS", "METHOD", "PROPERTY", "ACTION"):
        raise unsupported(token, f"{token.key} is")
    elif token.kind == "<":
        while cursor.token.kind != END:
            cursor.advance()
        del unit.diagnostics[:]
        unit.diagnostics += unsupported(token, "XML is", "export the program as Structured Text").diagnostics
        cursor.declarations_intact = False
    elif not cursor.accept(";"):
        raise cursor.unexpected("PROGRAM, FUNCTION_BLOCK, FUNCTION, TYPE, VAR_GLOBAL or CONFIGURATION")


def _pou(cursor: Cursor) -> tree.Pou:
    opening = cursor.advance()
    if cursor.token.key in _MODIFIERS and cursor.peek().kind == NAME and not cursor.on_new_line:
        raise unsupported(cursor.token, f"{cursor.token.key} is")
    name = cursor.new_name()
    if cursor.token.key in ("EXTENDS", "IMPLEMENTS") and cursor.peek().kind == NAME:
        raise unsupported(cursor.token, f"{cursor.token.key} is")
    result = type_spec(cursor) if opening.kind == "FUNCTION" and cursor.accept(":") else None
    cursor.accept(";")
    variables = []
    while cursor.token.kind in SECTIONS:
        variables += variable_block(cursor)
        cursor.accept(";")
    body = chart(cursor) if at_chart(cursor) else statements(cursor)
    closing = f"END_{opening.kind}"
    if cursor.token.kind != closing and cursor.token.kind not in TOP_LEVEL:
        cursor.report(cursor.unexpected(closing, f"this closes the {opening.kind} of line {opening.line}"))
        cursor.advance()
    else:
        cursor.close(opening, closing)
    return tree.Pou(opening.kind, name, result, variables, body)
