"""Loads a plant's model.py, and reports its failures by file and line."""

import dataclasses
import inspect
import math
import sys
import traceback
import types
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from iec61131 import read_source
from plc_sim.model import Model, ModelError, ParameterError
from softplc.suggestions import suggest

MODEL_FILE = "model.py"


def load_model_type(folder: Path) -> type[Model]:
    """The Model subclass of a plant folder. With no model.py, every input is a switch."""
    path = folder / MODEL_FILE
    if not path.exists():
        return Model
    source = read_source(path)
    module = types.ModuleType(f"plant_model_{abs(hash(path.resolve()))}")
    module.__file__ = str(path)
    # dataclasses looks a class's module up by name.
    sys.modules[module.__name__] = module
    try:
        exec(compile(source.text, path, "exec"), vars(module))
    except Exception as error:
        raise explain(error, folder) from error
    found = [
        item
        for item in vars(module).values()
        if isinstance(item, type) and issubclass(item, Model) and item.__module__ == module.__name__
    ]
    if len(found) != 1:
        raise ModelError(
            f"{path}: it must define one subclass of plc_sim.Model, and it defines {len(found)}."
        )
    if "__dataclass_fields__" not in vars(found[0]):
        raise ModelError(f"{path}: the class {found[0].__name__} needs the decorator @dataclass.")
    if found[0].step is Model.step:
        for name, method in inspect.getmembers(found[0], inspect.isfunction):
            if name != "step" and "outputs" in inspect.signature(method).parameters:
                raise ModelError(f"{path}: nothing calls {name}(). A model moves in step(dt_s, outputs).")
    return found[0]


def make_model(model_type: type[Model], parameters: Mapping[str, Any], folder: Path) -> Model:
    defaults = {field.name: field.default for field in dataclasses.fields(model_type) if field.init}
    for name, value in parameters.items():
        if name not in defaults:
            raise ParameterError(name, f"The model has no parameter '{name}'. {suggest(name, defaults)}")
        if isinstance(defaults[name], Real) and not (isinstance(value, Real) and math.isfinite(value)):
            message = f"The model's parameter '{name}' takes a value such as {defaults[name]}, not {value!r}."
            raise ParameterError(name, message)
    try:
        return model_type(**parameters)
    except Exception as error:
        raise explain(error, folder) from error


def explain(error: BaseException, folder: Path, outputs: Iterable[str] = ()) -> ModelError:
    """An exception from a model's code, as one line that points into model.py."""
    path = folder / MODEL_FILE
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
    ]
    if isinstance(error, SyntaxError):
        return ModelError(f"{path}:{error.lineno}: SyntaxError: {error.msg}")
    hint = f". Is it an output? {suggest(str(error.args[0]), outputs)}" if _missed(error, outputs) else ""
    return ModelError(f"{path}{f':{lines[-1]}' if lines else ''}: {type(error).__name__}: {error}{hint}")


def _missed(error: BaseException, outputs: Iterable[str]) -> bool:
    return isinstance(error, KeyError) and bool(error.args) and bool(outputs)
