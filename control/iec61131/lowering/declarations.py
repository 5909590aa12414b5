"""Enters the declarations of all units in the symbol table."""

from collections.abc import Sequence

from iec61131.codes import Code
from iec61131.datatypes import RecordType, Variable, describe
from iec61131.diagnostics import diagnose, did_you_mean, refuse
from iec61131.ir import nodes as ir
from iec61131.lowering.chart_state import chart_variables
from iec61131.lowering.symbols import Initialised, Lazy, Pou, Scope, Symbols, Tier
from iec61131.lowering.typespecs import TypeSpecs, duplicate, lay_out
from iec61131.syntax import tree
from iec61131.syntax.tokens import Token


class Declarations:
    def __init__(self, symbols: Symbols) -> None:
        self._symbols = symbols
        self._specs = TypeSpecs()
        self.globals: dict[str, Lazy[Variable]] = {}  # of every tier, in the order declared
        self.pous: list[Pou] = []

    def enter(self, tier: Tier, units: Sequence[tree.Unit]) -> None:
        scope, namespace = Scope(self._symbols, tier), self._symbols.tiers[tier]
        taken: dict[str, Token] = {}
        for unit in units:
            for declaration in unit.globals:
                self._specs.announce_enums(scope, namespace, declaration.name, declaration.spec)
                if self._specs.declare(scope, self.globals, declaration):
                    namespace.variables[declaration.name.key] = self.globals[declaration.name.key]
            definitions: list[tree.Declaration | tree.Pou] = [*unit.types, *unit.pous]
            for definition in definitions:
                name = definition.name
                with self._symbols.reporting():
                    if name.key in taken:
                        raise duplicate(name, taken[name.key])
                    taken[name.key] = name
                    if isinstance(definition, tree.Pou):
                        self._enter_pou(tier, definition)
                    else:
                        self._enter_type(scope, definition)

    def resolve(self) -> None:
        """Checks every declaration, used or not. The standard ones are left until something needs them."""
        for tier in (Tier.LIBRARY, Tier.USER):
            for named in self._symbols.tiers[tier].types.values():
                with self._symbols.reporting():
                    named.get(named.name)
        for pou in self.pous:
            if pou.tier is not Tier.STANDARD:
                with self._symbols.reporting():
                    pou.record.get(pou.name)
                self._check_against_globals(pou)

    def _enter_type(self, scope: Scope, declaration: tree.Declaration) -> None:
        name, namespace = declaration.name, self._symbols.tiers[scope.tier]
        self._specs.announce_enums(scope, namespace, name, declaration.spec)
        namespace.types[name.key] = self._symbols.lazy(name, lambda: self._specs.declared(scope, declaration))

    def _enter_pou(self, tier: Tier, syntax: tree.Pou) -> None:
        symbols, name = self._symbols, syntax.name
        pou = symbols.tiers[tier].pous[name.key] = Pou(syntax, tier, ir.Procedure(name.text))
        pou.record = symbols.lazy(name, lambda: self._record(pou))
        self.pous.append(pou)
        if syntax.kind == "FUNCTION_BLOCK":
            pou.base = ir.Address(0, _parameter(pou))
            symbols.tiers[tier].types[name.key] = symbols.lazy(
                name, lambda: Initialised(record := pou.record.get(name), record.initial())
            )

    def _record(self, pou: Pou) -> RecordType:
        syntax, scope, variables = pou.syntax, Scope(self._symbols, pou.tier, pou), pou.names.variables
        result = [tree.Declaration(pou.name, syntax.result, None, "VAR")] if syntax.result else []
        for declaration in (*result, *syntax.variables):
            key = declaration.name.key
            if declaration.constant:
                pou.read_only.add(key)
            self._specs.announce_enums(scope, pou.names, declaration.name, declaration.spec)
            if declaration.section != "VAR_EXTERNAL" and self._specs.declare(scope, variables, declaration):
                if declaration.section == "VAR_IN_OUT":
                    pou.references[key] = _parameter(pou)
                with self._symbols.reporting():
                    _check_section(pou, declaration)
        if isinstance(syntax.body, tree.Chart):
            if pou.kind == "FUNCTION":
                hint = "make it a FUNCTION_BLOCK"
                raise refuse(
                    Code.BAD_DECLARATION, pou.name, "a function has no state, so it cannot be a chart", hint
                )
            self._enter_chart(pou, syntax.body)
        for key in pou.references:
            with self._symbols.reporting():
                variables[key].get(pou.name)
        stored = (variable for key, variable in variables.items() if key not in pou.references)
        record = lay_out(scope, RecordType(pou.name.text, pou.kind), stored, pou.name)
        self._symbols.pou_of[record] = pou
        return record

    def _enter_chart(self, pou: Pou, chart: tree.Chart) -> None:
        variables = pou.names.variables
        for name, variable in chart_variables(chart, pou.name):
            if name.key not in variables:
                variables[name.key] = Lazy.known(name, variable)
            elif variable.section == "STEP":
                raise duplicate(name, variables[name.key].name)
            else:
                # Other tools have the programmer declare SFCPause and SFCReset, so that is accepted.
                declared = variables[name.key].get(name)
                if declared.type is not variable.type or declared.section not in ("VAR", "VAR_INPUT"):
                    message = f"{name.text} is the chart's own BOOL input"
                    raise refuse(
                        Code.BAD_DECLARATION, variables[name.key].name, message, "remove this declaration"
                    )

    def _check_against_globals(self, pou: Pou) -> None:
        outside = Scope(self._symbols, pou.tier)
        for declaration in pou.syntax.variables:
            if declaration.section == "VAR_EXTERNAL":
                with self._symbols.reporting():
                    self._check_external(pou, declaration)
        if pou.kind == "PROGRAM" and pou.name.key in self.globals:
            self._symbols.diagnostics += duplicate(pou.name, self.globals[pou.name.key].name).diagnostics
        steps = pou.syntax.body.steps if isinstance(pou.syntax.body, tree.Chart) else []
        for name in [declared.name for declared in pou.syntax.variables] + [step.name for step in steps]:
            local = name.key in pou.names.variables and pou.tier is Tier.USER and not name.trusted
            if local and outside.variable(name):
                message = f"'{name.text}' hides the global of the same name"
                self._symbols.diagnostics.append(diagnose(Code.SHADOWED_GLOBAL, name, message))

    def _check_external(self, pou: Pou, declaration: tree.Declaration) -> None:
        name, scope = declaration.name, Scope(self._symbols, pou.tier, pou)
        if name.key in pou.names.variables:
            raise duplicate(name, pou.names.variables[name.key].name)
        found = scope.variable(name)
        if found is None:
            # A stand-in that fails silently keeps every use of the name from repeating this error.
            pou.names.variables[name.key] = Lazy.known(name, None)
            hint = did_you_mean(name.text, (known.name.text for known in self.globals.values()))
            raise refuse(
                Code.UNKNOWN_NAME,
                name,
                f"there is no global '{name.text}'",
                hint or "declare it in VAR_GLOBAL",
            )
        actual, declared = found.get(name).type, self._specs.declared(scope, declaration).type
        if actual != declared:
            message = f"the global '{name.text}' is {describe(actual)}, not {describe(declared)}"
            raise refuse(Code.EXTERNAL_MISMATCH, declaration.spec.span, message)
        _check_section(pou, declaration)


def _parameter(pou: Pou) -> ir.Temp:
    pou.procedure.parameters.append(ir.Temp(ir.Machine.I64))
    return pou.procedure.parameters[-1]


def _check_section(pou: Pou, declaration: tree.Declaration) -> None:
    name, section = declaration.name, declaration.section
    if section == "VAR_GLOBAL":
        hint = "move the VAR_GLOBAL block to the top level of the file"
        raise refuse(Code.UNSUPPORTED, name, "VAR_GLOBAL inside a POU is not supported", hint)
    if declaration.initial is not None and section in ("VAR_IN_OUT", "VAR_EXTERNAL"):
        message = f"a {section} stands for another variable, so it has no initial value"
        raise refuse(Code.BAD_DECLARATION, declaration.initial.span, message, "remove the initial value")
