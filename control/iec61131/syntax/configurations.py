"""Parses CONFIGURATION blocks."""

from iec61131.codes import Code
from iec61131.diagnostics import CompileError, did_you_mean, refuse
from iec61131.syntax import tree
from iec61131.syntax.cursor import BOUNDARIES, Cursor, unsupported
from iec61131.syntax.declarations import SECTIONS, variable_block
from iec61131.syntax.expressions import expression


def configuration(cursor: Cursor, unit: tree.Unit) -> None:
    opening = cursor.advance()
    found = tree.Configuration(cursor.new_name())
    unit.configurations.append(found)
    _resource(cursor, unit, found)
    while resource := cursor.accept("RESOURCE"):
        cursor.attempt(lambda: (cursor.new_name(), cursor.expect("ON"), cursor.name()), ("TASK",))
        _resource(cursor, unit, found)
        cursor.close(resource, "END_RESOURCE")
        _resource(cursor, unit, found)
    cursor.close(opening, "END_CONFIGURATION")


def _resource(cursor: Cursor, unit: tree.Unit, found: tree.Configuration) -> None:
    tasks: dict[str, tree.Task] = {}
    while True:
        token = cursor.token
        try:
            if token.kind in ("VAR_GLOBAL", "VAR_ACCESS", "VAR_CONFIG"):
                unit.globals += variable_block(cursor)
            elif cursor.accept("TASK"):
                _task(cursor, tasks)
            elif cursor.accept("PROGRAM"):
                found.instances.append(_instance(cursor, tasks))
            elif token.kind in BOUNDARIES or token.key in ("RESOURCE", "END_RESOURCE"):
                return
            elif not cursor.accept(";"):
                hint = "a configuration's variables are VAR_GLOBAL" if token.kind in SECTIONS else ""
                raise cursor.unexpected("TASK, PROGRAM or VAR_GLOBAL", hint)
        except CompileError as error:
            cursor.report(error)
            cursor.declarations_intact = False
            cursor.skip_to(("TASK", "RESOURCE", "END_RESOURCE"))


def _task(cursor: Cursor, tasks: dict[str, tree.Task]) -> None:
    task = tree.Task(cursor.new_name(), None, None)
    if tasks.setdefault(task.name.key, task) is not task:
        raise refuse(Code.DUPLICATE, task.name, f"there is already a task '{task.name.text}'")
    cursor.expect("(")
    cursor.separated(lambda: _task_setting(cursor, task))
    cursor.expect(")")
    cursor.semicolon()


def _task_setting(cursor: Cursor, task: tree.Task) -> None:
    if cursor.token.key == "SINGLE":
        raise unsupported(cursor.token, "event tasks are", "use a cyclic task and R_TRIG")
    setting = cursor.accept("INTERVAL", "PRIORITY")
    if setting is None:
        raise cursor.unexpected("INTERVAL or PRIORITY")
    cursor.expect(":=")
    if setting.key == "INTERVAL":
        task.interval = expression(cursor)
    else:
        task.priority = expression(cursor)


def _instance(cursor: Cursor, tasks: dict[str, tree.Task]) -> tree.ProgramInstance:
    qualifier = cursor.accept("RETAIN", "NON_RETAIN")
    name, task = cursor.new_name(), None
    if cursor.accept("WITH"):
        task_name = cursor.name("the name of a task")
        task = tasks.get(task_name.key)
        if task is None:
            hint = did_you_mean(task_name.text, (known.name.text for known in tasks.values()))
            raise refuse(Code.BAD_CONFIGURATION, task_name, f"there is no task '{task_name.text}'", hint)
    cursor.expect(":")
    program = cursor.name("the name of a program")
    if cursor.token.kind == "(":
        raise unsupported(cursor.token, "arguments of a program instance are", "use global variables")
    cursor.semicolon()
    return tree.ProgramInstance(name, program, task, qualifier is not None and qualifier.kind == "RETAIN")
