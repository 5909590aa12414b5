"""The machine's methods: who may call them, with which arguments, and what they answer."""

import logging

from asyncua import ua
from asyncua.ua.object_ids import ObjectIds
from asyncua.ua.status_codes import StatusCodes

from softplc.address_space import Verb
from softplc.link.client import STOPPING_VERBS, LinkClient
from softplc.opcua.command_record import CommandRecord
from softplc.opcua.identifiers import standard_id, status_code
from softplc.opcua.lateness import REQUEST_IS_LATE
from softplc.opcua.session import CALLER, Caller
from softplc.users import Role

_log = logging.getLogger(__name__)

MOST_TAGS = 256
LONGEST_TEXT = 256


def declare_argument(name: str, data_type: int, description: str, *, array: bool = False) -> ua.Argument:
    return ua.Argument(
        Name=name,
        DataType=standard_id(data_type),
        ValueRank=ua.ValueRank.OneDimension if array else ua.ValueRank.Scalar,
        ArrayDimensions=[0] if array else [],
        Description=ua.LocalizedText(description),
    )


_MODE = declare_argument("mode", ObjectIds.String, "auto, manual or test")
_TAGS = declare_argument("tags", ObjectIds.String, "The tags of hold-to-run buttons", array=True)
_SETTING = declare_argument("name", ObjectIds.String, "The tag of a setting")
_VALUE = declare_argument("value", ObjectIds.String, "Written as in the plant file: 30s, 0.5, true")
_RECIPE = declare_argument("name", ObjectIds.String, "The name of a recipe")

INPUTS: dict[Verb, tuple[ua.Argument, ...]] = {
    Verb.SET_MODE: (_MODE,),
    Verb.HOLD: (_TAGS,),
    Verb.RENEW: (_TAGS,),
    Verb.RELEASE: (_TAGS,),
    Verb.CHANGE_SETTING: (_SETTING, _VALUE),
    Verb.LOAD_RECIPE: (_RECIPE,),
}
OUTPUTS = (
    declare_argument("accepted", ObjectIds.Boolean, "The controller took the command"),
    declare_argument("reason", ObjectIds.String, "Why it did not; empty if it did"),
)
DESCRIPTIONS = {
    Verb.SET_MODE: "Choose the mode",
    Verb.START: "Start the cycle, or continue a held one",
    Verb.STOP: "Hold the cycle",
    Verb.RESET: "Abandon the cycle, and clear a fault or an emergency stop",
    Verb.EMERGENCY_STOP: "Put every actuator in its safe state until reset. Not safety-rated",
    Verb.HOLD: "Press hold-to-run buttons, under a lease that must be renewed",
    Verb.RENEW: "Extend a lease that has not ended",
    Verb.RELEASE: "Let go of hold-to-run buttons; of all, if no tag is given",
    Verb.CHANGE_SETTING: "Change a setting, within its range",
    Verb.LOAD_RECIPE: "Change all the settings of a recipe, or none",
}


async def call_method(
    link: LinkClient,
    machine: ua.NodeId,
    verb: Verb,
    target: ua.NodeId,
    *inputs: ua.Variant,
    record: CommandRecord,
) -> ua.CallMethodResult:
    """A refusal has a Good status, because a call with a bad one returns no outputs (Part 4, 5.11.2)."""
    if target != machine:
        return call_result(StatusCodes.BadMethodInvalid)
    arguments = parse_inputs(INPUTS.get(verb, ()), inputs)
    if isinstance(arguments, ua.CallMethodResult):
        return arguments

    caller = CALLER.get()
    changes = record.foresee(verb, arguments)
    refusal = _forbidden(caller, verb) or await link.command(verb, arguments, caller.session)
    record.write(caller.user, verb, changes, refusal)
    if verb is not Verb.RENEW:
        outcome = f"refused: {refusal!r}" if refusal else "accepted"
        _log.info("%s called %s(%s): %s", caller.user, verb, ", ".join(map(repr, arguments)), outcome)
    result = call_result(StatusCodes.Good)
    result.OutputArguments = [
        ua.Variant(not refusal, ua.VariantType.Boolean),
        ua.Variant(refusal, ua.VariantType.String),
    ]
    return result


def _forbidden(caller: Caller, verb: Verb) -> str:
    if verb in STOPPING_VERBS and caller.role.may_command:
        return ""
    return forbidden(caller, Role.OPERATOR)


def forbidden(caller: Caller, needs: Role) -> str:
    """Why the method now being called must be refused to this caller, or nothing."""
    if not caller.role.includes(needs):
        who = f"{caller.user} is {'a' if caller.role is Role.VIEWER else 'an'} {caller.role}"
        if needs is Role.ENGINEER:
            return f"{who}, and only an engineer may do this."
        return f"{who}, and may not give commands."
    if caller.gone:
        return "The session has ended."
    if REQUEST_IS_LATE.get():
        return "The command was held up on its way to the controller, and has expired."
    return ""


def parse_inputs(
    expected: tuple[ua.Argument, ...], inputs: tuple[ua.Variant, ...]
) -> tuple[str, ...] | ua.CallMethodResult:
    """The command's arguments, or the result that Part 4, 5.11.2 gives for malformed ones."""
    if len(inputs) > len(expected):
        return call_result(StatusCodes.BadTooManyArguments)
    if len(inputs) < len(expected):
        return call_result(StatusCodes.BadArgumentsMissing)
    statuses = [_check(argument, given) for argument, given in zip(expected, inputs, strict=True)]
    if any(status != StatusCodes.Good for status in statuses):
        result = call_result(StatusCodes.BadInvalidArgument)
        result.InputArgumentResults = [status_code(status) for status in statuses]
        return result
    return tuple(text for given in inputs for text in _texts(given))


def _texts(given: ua.Variant) -> tuple[str, ...]:
    if given.is_array or given.VariantType is ua.VariantType.Null:
        return tuple(given.Value or ())
    return (given.Value,)


def _check(argument: ua.Argument, given: ua.Variant) -> int:
    wants_array, texts = argument.ValueRank == ua.ValueRank.OneDimension, _texts(given)
    if wants_array and given.VariantType is ua.VariantType.Null:
        return StatusCodes.Good  # How several clients send an empty array.
    if bool(given.is_array) != wants_array or given.VariantType is not ua.VariantType.String:
        return StatusCodes.BadTypeMismatch
    if not all(isinstance(text, str) for text in texts):
        return StatusCodes.BadTypeMismatch
    if len(texts) > MOST_TAGS or not all(len(text) <= LONGEST_TEXT and text.isprintable() for text in texts):
        return StatusCodes.BadOutOfRange
    return StatusCodes.Good


def call_result(status: int) -> ua.CallMethodResult:
    return ua.CallMethodResult(StatusCode=status_code(status))
