"""Describes a model's manual jobs, and does one with arguments that were typed."""

import inspect
import math

from pydantic import TypeAdapter, ValidationError

from plc_sim.model import Model
from plc_sim.scenarios.parameters import job_parameters, typed
from softplc.address_space import Argument, Job
from softplc.suggestions import suggest

_TEXTS = TypeAdapter(dict[str, str])


def describe_jobs(model: Model) -> list[Job]:
    return [
        Job(
            name=name,
            help=inspect.getdoc(getattr(model, name)) or "",
            arguments=[
                Argument(
                    name=key,
                    required=each.default is each.empty,
                    default="" if each.default in (each.empty, None, math.inf) else str(each.default),
                )
                for key, each in job_parameters(model, name).items()
            ],
        )
        for name in model.jobs
    ]


def do_job(model: Model, name: str, arguments_json: str) -> None:
    """Raises ValueError for a wrong name or argument, and whatever the job raises."""
    if name not in model.jobs:
        raise ValueError(f"The model has no job '{name}'. {suggest(name, model.jobs)}")
    try:
        given = _TEXTS.validate_json(arguments_json or "{}")
    except ValidationError:
        raise ValueError('The arguments must be a JSON object of texts, such as {"length_m": "9"}.') from None
    taken = job_parameters(model, name)
    values = {}
    for key, text in given.items():
        if key not in taken:
            raise ValueError(f"'{key}' is not an argument of {name}. {suggest(key, taken)}")
        try:
            values[key] = typed(text, taken[key])
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from None
    for key, each in taken.items():
        if each.default is each.empty and key not in given:
            raise ValueError(f"{name} needs a value for '{key}'.")
    getattr(model, name)(**values)
