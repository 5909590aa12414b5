"""The methods of `<plant>.simulation`, which pass requests on to the demo's simulator."""

import asyncio
import time
from contextlib import closing
from pathlib import Path

from asyncua import ua
from asyncua.ua.object_ids import ObjectIds
from asyncua.ua.status_codes import StatusCodes
from pydantic import ValidationError

from softplc.address_space import SimulationVerb
from softplc.audit import AuditTrail
from softplc.opcua import methods
from softplc.opcua.alarm_methods import Signature
from softplc.opcua.session import CALLER
from softplc.simulation_messages import SimulationReply, SimulationRequest
from softplc.users import Role

_ANSWER_S = 1.0
_NO_ANSWER = "The simulator does not answer."
_UNRECORDED = (SimulationVerb.READ_STATE, SimulationVerb.RENEW)


def _texts(**descriptions: str) -> tuple[ua.Argument, ...]:
    return tuple(
        methods.declare_argument(name, ObjectIds.String, text) for name, text in descriptions.items()
    )


_BUTTONS = (methods.declare_argument("tags", ObjectIds.String, "The tags of push buttons", array=True),)
_FAILING = "An input, output, device or component"

SIMULATION_SIGNATURES = {
    SimulationVerb.READ_STATE: Signature(
        "Read the panel, the jobs, the model and the faults",
        (),
        (*methods.OUTPUTS, *_texts(state="JSON; empty if the call was refused")),
    ),
    SimulationVerb.SELECT: Signature("Turn the panel's selector", _texts(mode="auto, manual or test")),
    SimulationVerb.SET_SWITCH: Signature(
        "Move a switch, guard or dial, and leave it there",
        _texts(name="Its tag", value="true, false or a number"),
    ),
    SimulationVerb.PRESS: Signature("Press the panel's buttons, under a lease", _BUTTONS),
    SimulationVerb.RENEW: Signature("Extend a lease that has not ended", _BUTTONS),
    SimulationVerb.RELEASE: Signature("Let go of the panel's buttons", _BUTTONS),
    SimulationVerb.DO_JOB: Signature(
        "Do one of the operator's manual jobs",
        _texts(name="The job", arguments='A JSON object of texts, such as {"length_m": "9"}'),
    ),
    SimulationVerb.SET_NUMBER: Signature(
        "Set a number of the model", _texts(name="component.field", value="A number")
    ),
    SimulationVerb.INJECT_FAULT: Signature("Inject a fault", _texts(name=_FAILING, kind="Such as stuck_on")),
    SimulationVerb.CLEAR_FAULT: Signature("Clear all the faults of one thing", _texts(name=_FAILING)),
}


async def call_simulation_method(
    socket: Path,
    audit: AuditTrail,
    owner: ua.NodeId,
    verb: SimulationVerb,
    target: ua.NodeId,
    *inputs: ua.Variant,
) -> ua.CallMethodResult:
    if target != owner:
        return methods.call_result(StatusCodes.BadMethodInvalid)
    signature = SIMULATION_SIGNATURES[verb]
    arguments = methods.parse_inputs(signature.inputs, inputs)
    if isinstance(arguments, ua.CallMethodResult):
        return arguments

    caller = CALLER.get()
    reply = SimulationReply(refusal=methods.forbidden(caller, Role.OPERATOR))
    if not reply.refusal:
        reply = await _ask(socket, verb, arguments, caller.session)
    if verb not in _UNRECORDED:
        if signature.inputs is _BUTTONS:
            subject, new = ", ".join(arguments), ""
        elif verb is SimulationVerb.SELECT:
            subject, new = "selector", arguments[0]
        else:
            subject, new = arguments[0], "".join(arguments[1:])
        audit.record(caller.user, f"simulation.{verb}", subject, reply.old, new, reply.refusal)

    result = methods.call_result(StatusCodes.Good)
    result.OutputArguments = [ua.Variant(not reply.refusal), ua.Variant(reply.refusal)]
    if verb is SimulationVerb.READ_STATE:
        result.OutputArguments.append(ua.Variant(reply.state.model_dump_json() if reply.state else ""))
    return result


async def _ask(
    socket: Path, verb: SimulationVerb, arguments: tuple[str, ...], session: str
) -> SimulationReply:
    expires_ns = time.monotonic_ns() + round(_ANSWER_S * 1e9)
    request = SimulationRequest(verb=verb, arguments=arguments, session=session, expires_ns=expires_ns)
    try:
        async with asyncio.timeout(_ANSWER_S):
            reader, writer = await asyncio.open_unix_connection(socket)
            with closing(writer):
                writer.write(request.model_dump_json().encode() + b"\n")
                return SimulationReply.model_validate_json(await reader.read())
    except (OSError, ValidationError):
        return SimulationReply(refusal=_NO_ANSWER)
