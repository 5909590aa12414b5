"""What the OPC UA server and the demo's simulator say to each other over their socket."""

from pydantic import BaseModel

from softplc.address_space import SimulationState, SimulationVerb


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
