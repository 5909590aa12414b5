"""Checks the steps of one scenario against the plant and its model."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, get_args

from plc_sim.readings import Reading
from plc_sim.scenarios.conditions import Conditions
from plc_sim.scenarios.expectations import parse_limits
from plc_sim.scenarios.parameters import job_parameters, read_arguments
from plc_sim.scenarios.scenario import Step
from plc_sim.scenarios.schema import ACTIONS, SCENARIO_FILE, StepSection
from plc_sim.simulation import Simulation
from softplc.address_space import Verb
from softplc.catalog import ModeName
from softplc.plant.document import Document, Place
from softplc.plant.values import parse_time_ns, parse_value
from softplc.suggestions import suggest

_ARGUMENTS = {Verb.SET_MODE: ("MODE",), Verb.LOAD_RECIPE: ("RECIPE",), Verb.CHANGE_SETTING: ("NAME", "VALUE")}
_LEASE_VERBS = (Verb.HOLD, Verb.RENEW, Verb.RELEASE)


class StepReader:
    """Moves are tried on `simulation`, which is thrown away, so they are refused as the Bench would."""

    def __init__(
        self,
        document: Document,
        conditions: Conditions,
        simulation: Simulation,
        report: Mapping[str, Reading],
    ) -> None:
        self._document, self._conditions = document, conditions
        self._simulation, self._report = simulation, report
        self._plant = simulation.plant.description
        self._marks: set[str] = set()

    def read(self, place: Place, section: StepSection, written: dict[str, Any]) -> Step | None:
        """`written` is the step as the file has it. Problems go to the document."""
        if not (action := self._action(place, written)):
            return None
        given = getattr(section, action)
        step = Step(
            action,
            self._document.line_of(place),
            _in_words(action, written),
            section.note,
            names=given if isinstance(given, tuple) else (given,) if isinstance(given, str) else (),
            latest_ns=section.within or 0,
            since=section.since,
            lasts_ns=section.wait or section.for_ or 0,
            refused=section.refused,
        )
        at = (*place, action)
        match action:
            case "select":
                self._try(at, self._simulation.select, given)
            case "recipe":
                self._is_one_of(at, given, self._plant.recipes, "a recipe of the plant")
            case "set":
                return replace(step, values=self._values(at, given, is_refused=step.refused is not None))
            case "press" | "hold" | "release":
                tags = self._plant.tags.values()
                buttons = [tag.name for tag in tags if tag.kind == "input" and tag.type == "BOOL"]
                for item, name in self._items(at, given):
                    self._is_one_of(item, name, buttons, "a digital input")
            case "command":
                return replace(step, names=self._command(at, given, is_refused=step.refused is not None))
            case "do":
                return replace(step, values=self._job(place, given, section.with_))
            case "fault":
                for name, kind in given.items():
                    if self._try((*at, name), self._simulation.clear_fault, name, at_key=True):
                        self._try((*at, name), self._simulation.fault, name, kind)
                return replace(step, values=given)
            case "clear_fault":
                for item, name in self._items(at, given):
                    self._try(item, self._simulation.clear_fault, name)
            case "mark":
                if given in self._marks:
                    self._document.report(at, "P002", f"the mark '{given}' is given twice", "Rename one.")
                self._marks.add(given)
            case "expect" | "wait_until":
                condition = self._conditions.read(self._document, at, given, self._report)
                text = _in_words(action, written | {action: condition.text})
                return self._timed(place, section, replace(step, names=(), condition=condition, text=text))
        return step

    def _action(self, place: Place, written: dict[str, Any]) -> str | None:
        report = self._document.report
        actions = [key for key in written if key in ACTIONS]
        if not actions:
            hint = (
                f"A step needs one of: {', '.join(ACTIONS)}. A key that belongs to the step above has no '-'."
            )
            report(place, "P005", "this step does nothing", hint)
            return None
        action, *others = actions
        for other in others:
            message = f"one step can't do both '{action}' and '{other}'"
            report((*place, other), "P007", message, "Begin a new step with '- '.", at="key")
        fitting = (*ACTIONS[action], "note")
        misfits = [] if others else [key for key in written if key not in (action, *fitting)]
        for key in misfits:
            message, hint = f"'{key}' does not go with '{action}'", f"It takes: {', '.join(fitting)}."
            report((*place, key), "P007", message, hint, at="key")
        return None if others or misfits else action

    def _timed(self, place: Place, section: StepSection, step: Step) -> Step:
        report = self._document.report
        if step.action == "wait_until" and section.within is None:
            hint = "Add the longest that it may take, such as `within: 10s`."
            report((*place, "wait_until"), "P005", "'wait_until' needs 'within'", hint, at="key")
        elif section.since and section.within is None and section.after is None:
            report((*place, "since"), "P007", "'since' needs 'after' or 'within'", "Add one.", at="key")
        if section.since:
            self._is_one_of((*place, "since"), section.since, self._marks, "the mark of an earlier step")
        if section.after is None:
            return step
        if section.within is not None:
            hint = "'after' has its own tolerance, such as `60s ± 0.1s`."
            report((*place, "within"), "P007", "'within' does not go with 'after'", hint, at="key")
        try:
            earliest_ns, latest_ns = parse_limits(section.after, parse_time_ns, self._plant.file.scan_ns)
            if latest_ns < 0:
                raise ValueError("this time is negative")
        except ValueError as error:
            message, hint, *_ = *error.args, "Write `60s ± 0.1s`, `60s ± 2%` or [59s, 61s]."
            report((*place, "after"), "P006", message, hint)
            return step
        return replace(step, earliest_ns=max(earliest_ns, 0), latest_ns=latest_ns)

    def _values(self, place: Place, given: dict[str, str], *, is_refused: bool) -> dict[str, Any]:
        kinds = ["setting"] if is_refused else ["input", "setting"]
        what = "a setting, so it can't be refused" if is_refused else "an input or a setting"
        tags = {name: tag for name, tag in self._plant.tags.items() if tag.kind in kinds}
        values: dict[str, Any] = {}
        for name, text in given.items():
            if not self._is_one_of((*place, name), name, tags, what, at_key=True):
                continue
            tag = tags[name]
            try:
                if tag.kind == "input":
                    values[name] = parse_value(text, tag.type)
                else:
                    values[name] = text
                    if not is_refused:
                        tag.parse(text)
            except ValueError as error:
                hint = "Add `refused:` to test that it is refused." if tag.kind == "setting" else ""
                self._document.report((*place, name), "P006", str(error), hint or SCENARIO_FILE.see_docs)
        return values

    def _command(self, place: Place, text: str, *, is_refused: bool) -> tuple[str, ...]:
        verb, *arguments = text.split(maxsplit=2 if text.startswith(Verb.CHANGE_SETTING) else -1)
        if not self._is_one_of(place, verb, list(Verb), "a command"):
            return ()
        wanted = _ARGUMENTS.get(Verb(verb), ())
        if verb not in _LEASE_VERBS and len(arguments) != len(wanted):
            hint = f"Write `{' '.join([verb, *wanted])}`."
            self._document.report(place, "P006", f"'{verb}' has the wrong number of arguments", hint)
        elif arguments and not is_refused:
            tags = self._plant.tags.values()
            what, choices = {
                Verb.SET_MODE: ("a mode", list(get_args(ModeName))),
                Verb.LOAD_RECIPE: ("a recipe of the plant", list(self._plant.recipes)),
                Verb.CHANGE_SETTING: ("a setting", [tag.name for tag in tags if tag.kind == "setting"]),
            }.get(Verb(verb), ("a hold-to-run button", [tag.name for tag in tags if tag.hold_to_run]))
            for name in arguments if verb in _LEASE_VERBS else arguments[:1]:
                self._is_one_of(place, name, choices, what)
        return verb, *arguments

    def _job(self, place: Place, name: str, given: dict[str, Any]) -> dict[str, Any]:
        model = self._simulation.model
        if not self._is_one_of((*place, "do"), name, model.jobs, "a job of the model"):
            return {}
        taken = job_parameters(model, name)
        arguments = read_arguments(self._document, (*place, "with"), given, taken, f"an argument of '{name}'")
        for missing in (key for key in taken if taken[key].default is inspect.Parameter.empty):
            if missing not in given and len(arguments) == len(given):
                hint = f"Add `with: {{{missing}: ...}}`."
                self._document.report((*place, "do"), "P005", f"'{name}' needs '{missing}'", hint)
        return arguments

    def _items(self, place: Place, names: tuple[str, ...]) -> list[tuple[Place, str]]:
        if (*place, 0) not in self._document:
            return [(place, names[0])]
        return [((*place, index), name) for index, name in enumerate(names)]

    def _is_one_of(
        self, place: Place, name: str, choices: Iterable[str], what: str, *, at_key: bool = False
    ) -> bool:
        if name not in choices:
            at: Any = "key" if at_key else "value"
            self._document.report(place, "P009", f"'{name}' is not {what}", suggest(name, choices), at=at)
        return name in choices

    def _try(self, place: Place, move: Callable[..., None], *arguments: str, at_key: bool = False) -> bool:
        try:
            move(*arguments)
        except ValueError as error:
            message, _, hint = str(error).rpartition(". ")
            message = message[:1].lower() + message[1:]
            self._document.report(place, "P009", message, hint, at="key" if at_key else "value")
            return False
        return True


def _in_words(action: str, written: dict[str, Any]) -> str:
    text = f"{action.replace('_', ' ').capitalize()} {_listed(written[action])}"
    for key in ACTIONS[action]:
        if key in written:
            value = written[key]
            words = " to ".join(map(str, value)) if isinstance(value, list) else _listed(value)
            text += f" since {words}" if key == "since" else f", {key}{':' * (key == 'refused')} {words}"
    return text


def _listed(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} = {_listed(item)}" for name, item in value.items())
    return ", ".join(map(_listed, value)) if isinstance(value, list) else str(value)
