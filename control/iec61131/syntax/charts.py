"""Parses the textual form of a sequential function chart."""

from collections.abc import Sequence

from iec61131.syntax import tree
from iec61131.syntax.cursor import BOUNDARIES, Cursor, unsupported
from iec61131.syntax.expressions import expression, reference
from iec61131.syntax.statements import statements
from iec61131.syntax.tokens import LITERAL, NAME, Token

_CLOSERS = ("END_STEP", "END_TRANSITION", "END_ACTION")


def at_chart(cursor: Cursor) -> bool:
    word, following = cursor.token.key, cursor.peek()
    if word == "TRANSITION" and following.kind == "(":
        return cursor.peek(2).key == "PRIORITY"
    return word == "INITIAL_STEP" or (word in ("STEP", "TRANSITION", "ACTION") and following.kind == NAME)


def chart(cursor: Cursor) -> tree.Chart:
    found = tree.Chart()
    while cursor.token.kind not in BOUNDARIES:
        if not cursor.accept(";") and not cursor.attempt(lambda: _element(cursor, found), _CLOSERS):
            cursor.accept(*_CLOSERS)
    return found


def _element(cursor: Cursor, found: tree.Chart) -> bool:
    if keyword := cursor.accept("INITIAL_STEP", "STEP"):
        found.steps.append(_step(cursor, keyword))
    elif keyword := cursor.accept("TRANSITION"):
        found.transitions.append(_transition(cursor, keyword))
    elif keyword := cursor.accept("ACTION"):
        name = cursor.new_name()
        cursor.expect(":")
        found.actions.append(tree.Action(name, statements(cursor, ("END_ACTION",))))
        cursor.declarations_intact &= cursor.token.kind == "END_ACTION"
        cursor.close(keyword, "END_ACTION")
    else:
        raise cursor.unexpected("STEP, TRANSITION or ACTION", "in a chart, statements belong in an ACTION")
    return True


def _step(cursor: Cursor, keyword: Token) -> tree.Step:
    name = cursor.new_name()
    cursor.expect(":")
    associations = []
    while cursor.token.kind == NAME and not at_chart(cursor):
        associations.append(_association(cursor))
    cursor.close(keyword, "END_STEP")
    return tree.Step(name, keyword.key == "INITIAL_STEP", associations)


def _association(cursor: Cursor) -> tree.Association:
    start = cursor.position
    action = reference(cursor, calls=False)
    key = "".join(token.key for token in cursor.tokens[start : cursor.position])
    cursor.expect("(", "a step lists actions, as in pump(N); statements belong in an ACTION")
    qualifier = None if cursor.token.kind == ")" else cursor.name("a qualifier such as N")
    duration = expression(cursor) if cursor.accept(",") else None
    if cursor.token.kind == ",":
        raise unsupported(cursor.token, "indicator variables are")
    cursor.expect(")")
    cursor.semicolon()
    return tree.Association(action, key, qualifier, duration)


def _transition(cursor: Cursor, keyword: Token) -> tree.Transition:
    name = cursor.advance().text if cursor.token.kind == NAME and cursor.token.key != "FROM" else ""
    priority = None
    if cursor.accept("("):
        cursor.expect("PRIORITY")
        cursor.expect(":=")
        if cursor.token.kind != LITERAL or not isinstance(cursor.token.value, int) or cursor.token.type_name:
            raise cursor.unexpected("a whole number")
        priority = int(cursor.advance().value)
        cursor.expect(")")
    cursor.expect("FROM")
    sources = _step_names(cursor)
    cursor.expect("TO")
    targets = _step_names(cursor)
    if cursor.token.kind == ":":
        raise unsupported(cursor.token, "a condition in Instruction List is", "write := condition;")
    cursor.expect(":=")
    start = cursor.position
    condition = expression(cursor)
    terms = _terms(condition, cursor.tokens[start : cursor.position])
    cursor.semicolon()
    cursor.close(keyword, "END_TRANSITION")
    return tree.Transition(keyword, name, priority, sources, targets, terms)


def _step_names(cursor: Cursor) -> list[Token]:
    if not cursor.accept("("):
        return [cursor.name("the name of a step")]
    names = cursor.separated(lambda: cursor.name("the name of a step"))
    cursor.expect(")")
    return names


def _terms(condition: tree.Expression, tokens: Sequence[Token]) -> list[tree.Term]:
    """Splits a condition at each AND that stands outside all brackets."""
    depth, outermost = 0, {}
    for position, token in enumerate(tokens):
        depth += (token.kind in ("(", "[")) - (token.kind in (")", "]"))
        if depth == 0 and token.kind == "AND":
            outermost[token] = position
    terms, end = [], len(tokens)
    while isinstance(condition, tree.Binary) and condition.operator in outermost:
        position = outermost[condition.operator]
        terms.append(_term(condition.right, tokens[position + 1 : end]))
        condition, end = condition.left, position
    return [_term(condition, tokens[:end]), *reversed(terms)]


def _term(operand: tree.Expression, tokens: Sequence[Token]) -> tree.Term:
    text = "".join(" " * token.spaced + token.text for token in tokens)
    return tree.Term(operand, text.strip(), tokens[-1].comment)
