"""Tickets, with which a client that has logged in gets back in after a break, without its password.

A ticket is signed and not stored, so it outlasts a restart of the controller. It cannot be guessed, so it is
exempt from the limit on logins, which therefore cannot come between an open page and STOP.
"""

import hmac
import re

_TICKET = re.compile(r"ticket_([0-9]{1,12})_[0-9a-f]{64}")


def is_ticket(secret: str) -> bool:
    """By its shape alone."""
    return _TICKET.fullmatch(secret) is not None


class Tickets:
    def __init__(self, key: bytes) -> None:
        self._key = key

    def issue(self, user: str, stamp: str, expires_unix_s: int) -> str:
        """`stamp` stands for the user's role and password: the ticket is void once that changes."""
        signed = f"{expires_unix_s} {stamp} {user}".encode()
        return f"ticket_{expires_unix_s}_{hmac.new(self._key, signed, 'sha256').hexdigest()}"

    def is_good(self, ticket: str, user: str, stamp: str, now_unix_s: float) -> bool:
        parts = _TICKET.fullmatch(ticket)
        if parts is None or now_unix_s >= int(parts[1]):
            return False
        return hmac.compare_digest(ticket, self.issue(user, stamp, int(parts[1])))
