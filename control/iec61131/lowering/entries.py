"""Decides which program instances exist and run, and builds the procedures that the host calls."""

from collections.abc import Sequence
from dataclasses import dataclass

from iec61131.codes import Code
from iec61131.datatypes import TIME, Variable
from iec61131.diagnostics import diagnose, did_you_mean, refuse
from iec61131.ir import nodes as ir
from iec61131.ir.nodes import Machine, Op
from iec61131.ir.operations import apply, i64
from iec61131.lowering.emitter import TRUE, Emitter
from iec61131.lowering.expressions import constant_integer, constant_number
from iec61131.lowering.symbols import Pou, Scope, Symbols, Tier
from iec61131.lowering.typespecs import duplicate
from iec61131.syntax import tree
from iec61131.syntax.tokens import Token

_NO_TASK_PRIORITY = 1 << 64  # a program without a task runs after all tasks


@dataclass(eq=False)
class Instance:
    name: Token
    program: Pou
    variable: Variable
    configured: bool = False
    interval_ns: int = 0
    priority: int = _NO_TASK_PRIORITY


def instantiate(
    symbols: Symbols, programs: Sequence[Pou], configurations: Sequence[tree.Configuration], *, hosted: bool
) -> list[Instance]:
    """Gives every program its place. A `hosted` build takes its entries from the host, not from tasks."""
    instances: dict[str, Instance] = {}
    scheduling = [configuration for configuration in configurations if configuration.instances]
    for number, configuration in enumerate(scheduling):
        name = configuration.name
        if hosted:
            message = f"the tasks and program instances of '{name.text}' are not used"
            symbols.diagnostics.append(diagnose(Code.UNUSED_TASKS, name, message))
        elif number > 0:
            message, hint = "only one CONFIGURATION can run programs", "merge them, or leave a file out"
            symbols.diagnostics.append(diagnose(Code.BAD_CONFIGURATION, name, message, hint))
        else:
            for declared in configuration.instances:
                with symbols.reporting():
                    _add(symbols, instances, _configured(symbols, declared))
    for program in programs:
        with symbols.reporting():
            if not program.instances:
                _add(symbols, instances, _instance(symbols, program.name, program))
            if len(program.instances) == 1:
                program.base = ir.Address(program.instances[0].offset)
            else:
                own_offset = ir.Temp(Machine.I64)
                program.base = ir.Address(0, own_offset)
                program.procedure.parameters.insert(0, own_offset)
    return list(instances.values())


def default_entries(
    instances: Sequence[Instance], pous: Sequence[Pou], names: Sequence[str] | None
) -> list[Instance]:
    if names is not None:
        by_key = {instance.name.key: instance for instance in instances}
        if unknown := [name for name in names if name.upper() not in by_key]:
            raise ValueError(f"entries names a PROGRAM that is not declared: {', '.join(unknown)}")
        return [by_key[name.upper()] for name in names]
    if configured := [instance for instance in instances if instance.configured]:
        return sorted(configured, key=lambda instance: instance.priority)
    called = {callee for pou in pous for callee in pou.calls}
    return [found for found in instances if found.program.tier is Tier.USER and found.program not in called]


def entry_procedure(symbols: Symbols, instance: Instance, loop_budget: int) -> ir.Procedure:
    program, now = instance.program, ir.Temp(Machine.I64)
    if program.references:
        message = f"{program.name.text} has a VAR_IN_OUT, so another POU must call it"
        symbols.diagnostics.append(diagnose(Code.BAD_CONFIGURATION, instance.name, message, "use a global"))
    arguments: list[ir.Expr] = [i64(instance.variable.offset)] if len(program.instances) > 1 else []
    call = ir.Call(program.procedure, arguments, instance.name)
    return ir.Procedure(
        instance.name.text, [now], [ir.Store(ir.NOW, now), ir.Store(ir.BUDGET, i64(loop_budget)), call]
    )


def scan_procedure(symbols: Symbols, entries: dict[Instance, ir.Procedure]) -> ir.Procedure:
    """Runs each entry that is due. Periods count from the first scan, and missed ones are dropped."""
    now = ir.Temp(Machine.I64)
    scan = ir.Procedure("scan", [now])
    emitter = Emitter(symbols.memory, scan.body)
    for instance, entry in entries.items():
        call = ir.Call(entry, [now], instance.name)
        if not instance.interval_ns:
            emitter.emit(call)
            continue
        state, interval = symbols.memory.allocate(bytes(9), instance.name), i64(instance.interval_ns)
        due, started = ir.Load(Machine.I64, state), ir.Load(Machine.BOOL, state.plus(8))
        late = emitter.temp(apply(Op.SELECT, started, apply(Op.SUB, now, due), i64(0)))
        with emitter.when(apply(Op.GE, late, i64(0))):
            next_due = apply(Op.ADD, apply(Op.SUB, now, apply(Op.REM, late, interval)), interval)
            emitter.emit(ir.Store(due.address, next_due), ir.Store(started.address, TRUE), call)
    return scan


def _add(symbols: Symbols, instances: dict[str, Instance], instance: Instance) -> None:
    name = instance.name
    instance.program.instances.append(instance.variable)
    if name.key not in instances:
        instances[name.key] = instance
    elif instance.configured or instance.program.tier is Tier.USER:
        raise duplicate(name, instances[name.key].name)
    if instance.configured and (hidden := Scope(symbols, Tier.USER).variable(name)):
        raise duplicate(name, hidden.name)


def _instance(symbols: Symbols, name: Token, program: Pou) -> Instance:
    record = program.record.get(name)
    variable = Variable(name.text, record, record.initial(), "PROGRAM")
    variable.offset = symbols.memory.allocate(variable.initial, name).offset
    return Instance(name, program, variable)


def _configured(symbols: Symbols, declared: tree.ProgramInstance) -> Instance:
    scope, name, task = Scope(symbols, Tier.USER), declared.program, declared.task
    program = scope.named_pou(name, "PROGRAM")
    if program is None:
        known = (pou.name.text for pou in symbols.tiers[Tier.USER].pous.values() if pou.kind == "PROGRAM")
        hint = did_you_mean(name.text, known) or "add the file that declares it"
        raise refuse(Code.BAD_CONFIGURATION, name, f"there is no PROGRAM '{name.text}'", hint)
    instance = _instance(symbols, declared.name, program)
    instance.configured, instance.variable.retain = True, declared.retain
    if task is not None:
        instance.priority = constant_integer(scope, task.priority, "PRIORITY") if task.priority else 0
        instance.interval_ns = int(constant_number(scope, task.interval, TIME)) if task.interval else 0
        if task.interval and instance.interval_ns < 0:
            raise refuse(Code.BAD_CONFIGURATION, task.interval.span, "an INTERVAL cannot be negative")
    return instance
