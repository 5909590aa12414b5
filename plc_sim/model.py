"""What a plant's model.py builds on."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from plc_sim.readings import Reading

_Method = TypeVar("_Method", bound=Callable[..., None])


class ModelError(Exception):
    """A plant's model can't be loaded or has failed. The message names the place and the cause."""


class ParameterError(ModelError):
    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


def job(method: _Method) -> _Method:
    """Marks a method of a model as something that an operator does by hand, such as loading a part."""
    vars(method)["is_job"] = True
    return method


@dataclass
class Component:
    """A part of a machine that can fail, or come to harm."""

    FAULTS: ClassVar[tuple[str, ...]] = ()

    faults: set[str] = field(default_factory=set, init=False)
    """Those of FAULTS that are injected now."""
    damage: set[str] = field(default_factory=set, init=False)
    """Each harm that it has come to, in words that follow its name."""


@dataclass
class Model:
    """A machine's physics. A subclass is a dataclass, and its fields are the model's parameters.

    Each attribute that is a Component takes faults and reports damage under the attribute's name. An input
    that `sense` doesn't give is a button or switch, which stays where a person leaves it. All state lives in
    attributes, so `copy.deepcopy` takes a snapshot.
    """

    PANEL: ClassVar[Mapping[str, bool | int | float]] = {}
    """Where buttons, switches and guards rest, if not off. The emergency stop and selector need none."""
    LATCHING: ClassVar[tuple[str, ...]] = ()
    """Switches that the plant file uses to start, stop or reset, which would else pass for push buttons."""
    MOMENTARY: ClassVar[tuple[str, ...]] = ()
    """Push buttons that are not hold-to-run, and that neither start, stop nor reset."""
    DEMO: ClassVar[Mapping[str, Any]] = {}
    """The parameters that `plantloop demo` uses."""
    MAX_LAG_S: ClassVar[float] = 0.05
    """The longest that the controller may look away and the plant behave the same. It limits --speed."""

    def step(self, dt_s: float, outputs: Mapping[str, Any]) -> None:
        """Moves on by `dt_s`, with the outputs as given, by tag name and in engineering units."""

    def sense(self) -> dict[str, Any]:
        """What the sensors read now, by tag name and in engineering units."""
        return {}

    def report(self) -> dict[str, Reading]:
        """What the machine's owner cares about and no sensor shows. A name ends in its unit."""
        return {}

    @cached_property
    def switches(self) -> dict[str, Any]:
        """Where each switch and guard really stands, whatever its contact says. A job may move one."""
        return defaultdict(bool, self.PANEL)

    @property
    def jobs(self) -> list[str]:
        return [name for name in dir(type(self)) if hasattr(getattr(type(self), name), "is_job")]

    @property
    def components(self) -> dict[str, Component]:
        return {name: part for name, part in vars(self).items() if isinstance(part, Component)}

    @property
    def damage(self) -> list[str]:
        return [f"{name} {harm}" for name, part in self.components.items() for harm in sorted(part.damage)]
