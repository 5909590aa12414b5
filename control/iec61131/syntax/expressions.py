"""Parses expressions."""

from collections.abc import Iterator

from iec61131.codes import Code
from iec61131.datatypes import NAMED_TYPES
from iec61131.diagnostics import refuse
from iec61131.syntax import tree
from iec61131.syntax.cursor import Cursor, unsupported
from iec61131.syntax.tokens import ADDRESS, LITERAL, NAME

# IEC 61131-3:2013, table 71. Unary operators bind tighter than all of these.
_LEVELS = ("OR", "XOR", "AND", "= <>", "< > <= >=", "+ -", "* / MOD", "**")
_PRECEDENCE = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators.split()}
_FUNCTION_KEYWORDS = ("AND", "OR", "XOR", "MOD")


def expression(cursor: Cursor, weakest: int = 0) -> tree.Expression:
    with cursor.nested():
        left = _unary(cursor)
        while (level := _PRECEDENCE.get(cursor.token.kind, -1)) >= weakest:
            operator = cursor.advance()
            right = expression(cursor, level + 1)
            left = tree.Binary(left.span.through(cursor.previous), operator, left, right)
        if cursor.token.key in ("AND_THEN", "OR_ELSE"):
            raise unsupported(cursor.token, f"{cursor.token.key} is", "AND and OR guard their right side too")
        return left


def span_of_values(cursor: Cursor) -> tree.Range:
    low = expression(cursor)
    return tree.Range(low, expression(cursor) if cursor.accept("..") else low)


def reference(cursor: Cursor, *, calls: bool = True) -> tree.Expression:
    """A name with its members, subscripts and call."""
    if cursor.token.kind == ADDRESS:
        raise unsupported(cursor.token, "direct addresses are", "declare a tag in the plant file")
    if cursor.token.key in ("THIS", "SUPER") and cursor.peek().kind == "^":
        raise unsupported(cursor.token, f"{cursor.token.key} is")
    first = cursor.advance() if cursor.token.kind in _FUNCTION_KEYWORDS else cursor.name()
    node: tree.Expression = tree.Name(first)
    links = 0
    while cursor.token.kind in (".", "[", "^"):
        links += 1
        with cursor.nested(links):
            node = _link(cursor, node)
    if calls and cursor.accept("("):
        with cursor.nested():
            arguments = [] if cursor.token.kind == ")" else cursor.separated(lambda: _argument(cursor))
        return tree.Call(first.through(cursor.expect(")")), node, arguments)
    return node


def names_read(root: tree.Expression) -> Iterator[tree.Name]:
    """The names at the root of every variable in an expression, left to right."""
    pending = [root]
    while pending:
        match node := pending.pop():
            case tree.Name():
                yield node
            case tree.Member():
                pending.append(node.owner)
            case tree.Index():
                pending += [*reversed(node.subscripts), node.array]
            case tree.Unary():
                pending.append(node.operand)
            case tree.Binary():
                pending += [node.right, node.left]
            case tree.Call():
                pending += [argument.value for argument in reversed(node.arguments)]


def _link(cursor: Cursor, node: tree.Expression) -> tree.Expression:
    opening = cursor.advance()
    if opening.kind == "^":
        raise unsupported(opening, "pointers and references are", "pass the variable as VAR_IN_OUT")
    if opening.kind == "[":
        subscripts = cursor.separated(lambda: expression(cursor))
        return tree.Index(node.span.through(cursor.expect("]")), node, subscripts)
    if cursor.token.kind == LITERAL:
        raise unsupported(cursor.token, "bit access is", "mask the bit: (w AND 16#08) <> 0")
    name = cursor.name("the name of a member")
    return tree.Member(node.span.through(name), node, name)


def _argument(cursor: Cursor) -> tree.Argument:
    negated = cursor.token.kind == "NOT" and cursor.peek(2).kind == "=>"
    if negated:
        cursor.advance()
    if cursor.token.kind == NAME and cursor.peek().kind in (":=", "=>"):
        name, output = cursor.advance(), cursor.advance().kind == "=>"
        return tree.Argument(name, expression(cursor), output, negated)
    return tree.Argument(None, expression(cursor))


def _unary(cursor: Cursor) -> tree.Expression:
    if operator := cursor.accept("-", "+", "NOT"):
        with cursor.nested():
            operand = _unary(cursor)
        return tree.Unary(operator.through(cursor.previous), operator, operand)
    token = cursor.token
    if cursor.accept("("):
        inner = expression(cursor)
        cursor.expect(")")
        return inner
    if cursor.accept("TRUE", "FALSE"):
        return tree.Literal(token, int(token.kind == "TRUE"), "BOOL")
    if token.kind == LITERAL:
        return tree.Literal(cursor.advance(), token.value, token.type_name)
    if token.kind == NAME and cursor.peek().kind == "#":
        return _typed_literal(cursor)
    if token.kind in (NAME, ADDRESS) or (token.kind in _FUNCTION_KEYWORDS and cursor.peek().kind == "("):
        return reference(cursor)
    raise cursor.unexpected("a value")


def _typed_literal(cursor: Cursor) -> tree.Expression:
    prefix = cursor.advance()
    cursor.advance()
    if prefix.key not in NAMED_TYPES:
        name = cursor.name(f"a value of {prefix.text}")
        return tree.EnumValue(prefix.through(name), prefix, name)
    sign = cursor.accept("-", "+")
    token = cursor.token
    if cursor.accept("TRUE", "FALSE"):
        value: int | float | str = int(token.kind == "TRUE")
    elif token.kind == LITERAL and token.type_name in ("", "STRING", "WSTRING"):
        value = cursor.advance().value
    else:
        raise cursor.unexpected(f"a literal of type {prefix.key}")
    if sign:
        if isinstance(value, str):
            raise refuse(Code.BAD_LITERAL, sign, "a string has no sign")
        value = -value if sign.kind == "-" else value
    return tree.Literal(prefix.through(token), value, prefix.key)
