"""Reads a plant's scenario files, and finds every mistake in them before anything runs."""

import inspect
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from iec61131 import CompileError, Diagnostic, read_source
from plc_sim.model import Model, ModelError
from plc_sim.model_file import load_model_type
from plc_sim.readings import Reading
from plc_sim.scenarios.conditions import Condition, Conditions
from plc_sim.scenarios.parameters import read_arguments
from plc_sim.scenarios.scenario import Scenario, Suite
from plc_sim.scenarios.schema import SCENARIO_FILE, ScenarioFile, ScenarioSection
from plc_sim.scenarios.steps import StepReader
from plc_sim.scenarios.watched_bench import read_report
from plc_sim.simulation import Simulation
from softplc.loading import Plant
from softplc.plant.document import Document, Place
from softplc.plant.validation import validate_as

TESTS_FOLDER = "tests"


def scenario_files(plant: Plant) -> list[Path]:
    folder = plant.folder / TESTS_FOLDER
    return sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in (".yaml", ".yml")
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
    )


def load_suite(plant: Plant, paths: list[Path]) -> Suite:
    """Raises CompileError with the mistakes of all the files, or ModelError."""
    model_type, conditions = load_model_type(plant.folder), Conditions(plant)
    scenarios: list[Scenario] = []
    problems: list[Diagnostic] = []
    for path in paths:
        try:
            document = Document(read_source(path))
            scenarios += _FileReader(plant, model_type, conditions, document).scenarios(path)
            problems += document.problems
        except CompileError as error:
            problems += error.diagnostics
    try:
        plant = conditions.compile()
    except CompileError as error:
        problems += error.diagnostics
    problems = sorted(dict.fromkeys(problems), key=lambda found: (found.file.name, found.line, found.column))
    if any(found.severity == "error" for found in problems):
        raise CompileError(problems)
    return Suite(plant, tuple(scenarios), set(paths) >= set(scenario_files(plant)), tuple(problems))


class _FileReader:
    def __init__(
        self, plant: Plant, model_type: type[Model], conditions: Conditions, document: Document
    ) -> None:
        self._plant, self._model_type = plant, model_type
        self._conditions, self._document = conditions, document
        self._file = validate_as(document, SCENARIO_FILE)

    def scenarios(self, path: Path) -> Iterator[Scenario]:
        document, file = self._document, self._file
        written: Any = document.data
        for name, section in file.scenarios.items():
            place = ("scenarios", name)
            parameters = self._parameters((), file) | self._parameters(place, section)
            simulation = self._simulation((*place, "model") if section.model else ("model",), parameters)
            if simulation is None:
                continue
            report = read_report(simulation)
            always = (*self._always((), file, report), *self._always(place, section, report))
            reader = StepReader(document, self._conditions, simulation, report)
            read = [
                reader.read((*place, "steps", index), step, written["scenarios"][name]["steps"][index])
                for index, step in enumerate(section.steps)
            ]
            steps = tuple(step for step in read if step)
            if all(read) and not always and not any(step.is_check for step in steps):
                message, hint = "this scenario expects nothing", "Add an `expect` step, or `always`."
                document.report(place, "S002", message, hint, at="key", severity="warning")
            file_name = path.relative_to(self._plant.folder / TESTS_FOLDER).as_posix()
            title = file.title or file_name
            yield Scenario(name, path, document.line_of(place), file_name, title, parameters, always, steps)

    def _parameters(self, place: Place, section: ScenarioFile | ScenarioSection) -> dict[str, Any]:
        taken = inspect.signature(self._model_type).parameters
        return read_arguments(
            self._document, (*place, "model"), section.model, taken, "a parameter of the model"
        )

    def _simulation(self, place: Place, parameters: dict[str, Any]) -> Simulation | None:
        try:
            return Simulation(self._plant, self._model_type, parameters)
        except ModelError as error:
            if not parameters:
                raise
            self._document.report(
                place, "S001", "the model fails with these parameters", str(error), at="key"
            )
            return None

    def _always(
        self, place: Place, section: ScenarioFile | ScenarioSection, report: Mapping[str, Reading]
    ) -> Iterator[Condition]:
        place = (*place, "always")
        for index, given in enumerate(section.always):
            item = (*place, index) if (*place, index) in self._document else place
            yield self._conditions.read(self._document, item, given, report)
