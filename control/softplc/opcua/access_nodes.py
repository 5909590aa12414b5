"""The object under Server that tells a session its role, and an engineer the audit trail."""

from collections.abc import Awaitable, Callable

from asyncua import ua
from asyncua.server.server import Server
from asyncua.ua.object_ids import ObjectIds
from asyncua.ua.status_codes import StatusCodes

from softplc.access import ACCESS, MOST_AUDIT_ENTRIES, READ_AUDIT, WHO_AM_I, AuditPage, Role
from softplc.audit import AuditError, AuditTrail
from softplc.opcua.identifiers import standard_id, string_id
from softplc.opcua.methods import LONGEST_TEXT, OUTPUTS, call_result, declare_argument, forbidden
from softplc.opcua.session import CALLER

_IDENTITY = [
    declare_argument("role", ObjectIds.String, "viewer, operator or engineer"),
    declare_argument("ticket", ObjectIds.String, "Stands in for the password on a new connection"),
]
_QUERY = [
    declare_argument("limit", ObjectIds.Int64, f"How many entries, 1 to {MOST_AUDIT_ENTRIES}"),
    declare_argument("before", ObjectIds.Int64, "Only entries with a lower id; 0 for the newest"),
    declare_argument("user", ObjectIds.String, "Only this user's; empty for everyone's"),
]
_PAGE = [*OUTPUTS, declare_argument("entries", ObjectIds.String, "JSON, newest first")]


async def add_access_nodes(server: Server, namespace: int, audit: AuditTrail) -> None:
    owner = await server.get_node(ObjectIds.Server).add_object(
        string_id(ACCESS, namespace), ua.QualifiedName("Access", namespace)
    )

    async def who_am_i() -> list[ua.Variant] | int:
        caller = CALLER.get()
        return [ua.Variant(caller.role.value), ua.Variant(caller.ticket)]

    async def read_audit(limit: int, before: int, user: str | None) -> list[ua.Variant] | int:
        if not (0 < limit <= MOST_AUDIT_ENTRIES and before >= 0 and len(user or "") <= LONGEST_TEXT):
            return StatusCodes.BadInvalidArgument
        page = ""
        if not (refusal := forbidden(CALLER.get(), Role.ENGINEER)):
            try:
                page = AuditPage(entries=await audit.read(limit, before, user or "")).model_dump_json()
            except AuditError as error:
                refusal = str(error)
        return [ua.Variant(not refusal), ua.Variant(refusal), ua.Variant(page)]

    async def add(
        name: str,
        answer: Callable[..., Awaitable[list[ua.Variant] | int]],
        inputs: list[ua.Argument],
        outputs: list[ua.Argument],
    ) -> None:
        async def call(target: ua.NodeId, *given: ua.Variant) -> ua.CallMethodResult:
            status = _misfit(inputs, given) if target == owner.nodeid else StatusCodes.BadMethodInvalid
            result = status or await answer(*(variant.Value for variant in given))
            if isinstance(result, int):
                return call_result(result)
            return ua.CallMethodResult(OutputArguments=result)

        node_id = string_id(f"{ACCESS}.{name}", namespace)
        await owner.add_method(node_id, ua.QualifiedName(name, namespace), call, inputs, outputs)

    await add(WHO_AM_I, who_am_i, [], _IDENTITY)
    await add(READ_AUDIT, read_audit, _QUERY, _PAGE)


def _misfit(expected: list[ua.Argument], given: tuple[ua.Variant, ...]) -> int:
    if len(given) != len(expected):
        return (
            StatusCodes.BadTooManyArguments if len(given) > len(expected) else StatusCodes.BadArgumentsMissing
        )
    for argument, variant in zip(expected, given, strict=True):
        if variant.is_array or standard_id(variant.VariantType.value) != argument.DataType:
            return StatusCodes.BadInvalidArgument
    return StatusCodes.Good
