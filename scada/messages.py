"""The JSON of the HTTP API and the WebSocket. web/src/protocol.ts is the page's side of it."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from scada.mimic import Shape
from softplc.access import Role
from softplc.catalog import Catalog, Value


class Credentials(BaseModel):
    user: str = Field(min_length=1, max_length=256)
    password: str = Field(min_length=1, max_length=1024)


class LinkToken(BaseModel):
    token: str


class PlantEntry(BaseModel):
    name: str
    title: str
    titles: dict[str, str] = Field({}, description="The title in other languages, by language code.")
    role: Role = Field(description="The user's, on this plant's controller.")


class SessionInfo(BaseModel):
    user: str
    plants: list[PlantEntry]


class Health(BaseModel):
    ready: bool = Field(description="The values of every controller are live.")


class Stamp(BaseModel):
    """Names one update of one WebSocket."""

    stream: str
    at_ms: int = Field(ge=0, lt=2**53)


class Command(BaseModel):
    stamp: Stamp | None = Field(
        default=None,
        description="Of the newest update that the sender had seen. The command is refused if that is old.",
    )


class ModeCommand(Command):
    mode: str = Field(max_length=32, description="auto, manual or test")


class LeaseCommand(Command):
    tags: list[Annotated[str, Field(max_length=128)]] = Field(
        max_length=64, description="The tags of one of the catalog's buttons."
    )


class RecipeCommand(Command):
    name: str = Field(max_length=128)


class SettingCommand(Command):
    name: str = Field(max_length=128)
    value: str = Field(max_length=256, description="Written as in the plant file: 30s, 0.5, true.")


class Outcome(BaseModel):
    accepted: bool
    reason: str = ""


class Description(BaseModel):
    """Comes first on a WebSocket, and again when the catalog changes."""

    type: Literal["description"] = "description"
    catalog: Catalog
    """Without its own `mimic`, which is not sanitised."""
    mimic: Shape | None = None
    mimic_problem: str = ""
    has_simulator: bool = False
    """The controller has a `<plant>.simulation`."""


class Update(BaseModel):
    type: Literal["update"] = "update"
    stamp: Stamp
    stale: bool
    blocked: str
    """Why only the stops would be passed on, or nothing."""
    values: dict[str, Value | None]
    """Those that changed, or all after a Description. None is a bad value."""
