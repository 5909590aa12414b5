"""What the controller and scada both know about roles, tokens and the audit trail."""

import ipaddress
import re
import secrets

from pydantic import BaseModel, Field

from softplc.roles import Role as Role

ACCESS = "$access"
"""The node id of the object that has the methods below. No plant can have this name."""
WHO_AM_I = "who_am_i"
READ_AUDIT = "read_audit"

MOST_AUDIT_ENTRIES = 1000
"""In one answer."""
LOGIN_LIFE_S = 12 * 3600

_TOKEN = re.compile(r"plt_((?:[0-9a-f]{2}){1,256})_[0-9a-f]{64}")


class AuditEntry(BaseModel):
    id: int
    time: str = Field(description="ISO 8601, in UTC.")
    user: str
    action: str
    subject: str
    old: str
    new: str
    refusal: str = Field(description="Empty if it was done.")


class AuditPage(BaseModel):
    entries: list[AuditEntry] = Field(description="Newest first.")


def new_token(user: str) -> str:
    """It spells its user's name, so that a script needs nothing else."""
    return f"plt_{user.encode().hex()}_{secrets.token_hex(32)}"


def token_user(token: str) -> str | None:
    """Whose token this claims to be, or None if it is not shaped like one."""
    parts = _TOKEN.fullmatch(token)
    return bytes.fromhex(parts[1]).decode(errors="replace") if parts else None


def is_loopback(address: str) -> bool:
    """Of the address that a server listens on. Any other calls for HTTPS and the trust list."""
    return ipaddress.ip_address(address).is_loopback
