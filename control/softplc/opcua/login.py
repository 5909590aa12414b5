"""Checks passwords, tokens and tickets, off the event loop that carries lease renewals."""

import asyncio
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from asyncua.ua.status_codes import StatusCodes

from softplc.access import LOGIN_LIFE_S, Role, token_user
from softplc.login_limit import LoginLimit
from softplc.tickets import Tickets, is_ticket
from softplc.users import Account, UserFile, UserFileError

MOST_WAITING = 32
_LONGEST_NAME = 64


class LoginRefused(Exception):
    """The client is told `status` only. The message is for the log."""

    def __init__(self, status: int, cause: str, *, counted: bool = False) -> None:
        super().__init__(cause)
        self.status = status
        self.counted = counted
        """Against the limit on logins."""


class Grant(NamedTuple):
    """What a login has proved."""

    user: str
    role: Role
    means: str
    """For the audit trail: a password, a ticket, or which token."""
    stamp: str
    """The login is good for as long as this is among its account's stamps."""
    ticket: str = ""


class PasswordChecker:
    """Checks one password at a time, so that any number of logins takes one core and one hash's memory."""

    def __init__(self, users: UserFile, tickets: Tickets) -> None:
        self._users = users
        self._tickets = tickets
        self._limit = LoginLimit()
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="login")
        self._turn = asyncio.Lock()
        self._waiting = 0

    async def check(self, name: str, secret: str, address: str) -> Grant:
        try:
            account = (await asyncio.to_thread(self._users.accounts)).get(name)
            # These cannot be guessed, so they pass the queue and the limit, and a void one does not count.
            if is_ticket(secret) or token_user(secret) is not None:
                return self._without_password(name, account, secret)
            return await self._by_password(name, account, secret, address)
        except UserFileError as error:
            raise LoginRefused(StatusCodes.BadResourceUnavailable, str(error)) from None

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)

    def _without_password(self, name: str, account: Account | None, secret: str) -> Grant:
        if account is not None:
            if (label := account.token_label(secret)) is not None:
                return Grant(name, account.role, f"token {label}", account.stamp(label))
            if self._tickets.is_good(secret, name, account.stamp(), time.time()):
                return Grant(name, account.role, "ticket", account.stamp(), secret)
        cause = f"a void token or ticket for {name[:_LONGEST_NAME]!r}"
        raise LoginRefused(StatusCodes.BadUserAccessDenied, cause)

    async def _by_password(self, name: str, account: Account | None, password: str, address: str) -> Grant:
        short = name[:_LONGEST_NAME]
        self._require_allowed(address, short)
        if self._waiting >= MOST_WAITING:
            raise LoginRefused(StatusCodes.BadServerTooBusy, f"{short!r} came when too many were waiting")
        self._waiting += 1
        try:
            async with self._turn:
                # Again, or guesses sent side by side would all be checked.
                self._require_allowed(address, short)
                role = await asyncio.wrap_future(self._thread.submit(self._users.verify, name, password))
                if role is None or account is None:
                    self._limit.note_failure(address, short, time.monotonic())
                    cause = f"wrong name or password for {short!r}"
                    raise LoginRefused(StatusCodes.BadUserAccessDenied, cause, counted=True)
        finally:
            self._waiting -= 1
        ticket = self._tickets.issue(name, account.stamp(), int(time.time()) + LOGIN_LIFE_S)
        return Grant(name, role, "password", account.stamp(), ticket)

    def _require_allowed(self, address: str, name: str) -> None:
        if not self._limit.allows(address, name, time.monotonic()):
            raise LoginRefused(StatusCodes.BadRequestNotAllowed, "too many wrong passwords")
