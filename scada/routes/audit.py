"""The audit trail, which the controller keeps and shows to engineers only."""

from typing import Annotated

from asyncua import ua
from fastapi import APIRouter, HTTPException, Query

from scada.routes.access import AtDesk
from softplc.access import ACCESS, MOST_AUDIT_ENTRIES, READ_AUDIT, AuditPage, Role

router = APIRouter(prefix="/api/plants/{plant}", tags=["audit"])


@router.get("/audit")
async def read_audit(
    desk: AtDesk,
    limit: Annotated[int, Query(ge=1, le=MOST_AUDIT_ENTRIES)] = 100,
    before: Annotated[int, Query(ge=0, lt=2**63, description="Only entries with a lower id, unless 0.")] = 0,
    user: Annotated[str, Query(max_length=256, description="Only this user's entries.")] = "",
) -> AuditPage:
    """403 for anyone but an engineer."""
    numbers = [ua.Variant(number, ua.VariantType.Int64) for number in (limit, before)]
    accepted, reason, page = await desk.commands.call(ACCESS, READ_AUDIT, [*numbers, user])
    if not accepted:
        raise HTTPException(503 if desk.commands.role is Role.ENGINEER else 403, reason)
    return AuditPage.model_validate_json(page)
