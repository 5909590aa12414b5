"""What the demo's simulator, the OPC UA server and scada say to each other about a simulated plant."""

from typing import Literal

from pydantic import BaseModel, Field

from softplc.address_space import SimulationVerb


class Control(BaseModel):
    """An input that a person moves."""

    name: str
    kind: Literal["button", "switch", "key", "emergency_stop", "dial"]
    value: bool | float = Field(description="Where it really stands, whatever its contact says.")
    down: bool = Field(description="It is a button, and is pressed.")


class Argument(BaseModel):
    name: str
    required: bool
    default: str = Field(description="Empty if there is none, or the job works it out.")


class Job(BaseModel):
    name: str
    help: str
    arguments: list[Argument]


class Span(BaseModel):
    """The extremes of a quantity along a length."""

    least: float | None
    most: float | None


class SimulationState(BaseModel):
    """A number that is not finite is null."""

    format: Literal[1] = 1
    positions: list[str] = Field(default=[], description="Of the selector. Empty if there is none.")
    selected: str = ""
    controls: list[Control] = []
    jobs: list[Job] = []
    numbers: dict[str, int | float | None] = Field(default={}, description="By `component.field`.")
    report: dict[str, bool | int | float | Span | None] = {}
    damage: list[str] = []
    possible_faults: dict[str, list[str]] = Field(default={}, description="By tag, device or component.")
    faults: dict[str, list[str]] = Field(default={}, description="Those in force.")
    problem: str = Field(default="", description="How the model failed, and what was done about it.")


class SimulationRequest(BaseModel):
    """One line on the simulator's socket. The reply is all that comes back before it closes."""

    verb: SimulationVerb
    arguments: tuple[str, ...]
    session: str
    expires_ns: int
    """On the monotonic clock, which the two processes share."""


class SimulationReply(BaseModel):
    refusal: str = ""
    old: str = ""
    """What the request replaced, for the audit trail."""
    state: SimulationState | None = None
