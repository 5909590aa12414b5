"""One user's own session on one controller, which carries that user's commands."""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from asyncua import ua
from asyncua.ua.uaerrors import (
    BadInvalidArgument,
    BadMethodInvalid,
    BadNodeIdInvalid,
    BadNodeIdUnknown,
    BadNothingToDo,
)

from scada.cancellation import end_task
from scada.connection import Connection, Input, LoginRefused, connect
from scada.logins import ControllerLogin
from scada.messages import Outcome
from softplc.access import ACCESS, WHO_AM_I, Role
from softplc.address_space import Verb, node_name
from softplc.certificates import KeyPair

STOPS = frozenset({Verb.STOP, Verb.EMERGENCY_STOP})
NOT_CONNECTED = "Your session with the controller is not connected."

_LEASE_VERBS = frozenset({Verb.HOLD, Verb.RENEW, Verb.RELEASE})
_RETRY_S = 1.0
_STOP_RETRY_S = 0.1
_ANSWER_S = 4.0
_NO_ANSWER = "No answer from the controller. The command may not have arrived: check the machine."

_log = logging.getLogger(__name__)


class CallFailed(Exception):
    """A method gave no outputs. The text is for the user."""


class _Unanswered(CallFailed):
    pass


class CommandSession:
    """Connects at once, and again after every loss, until closed or until the login is refused."""

    def __init__(self, login: ControllerLogin, identity: KeyPair) -> None:
        self.accepted = False
        """The controller has accepted this login, and has not refused it since."""
        self.refusal: LoginRefused | None = None
        self.role: Role | None = None
        self.first_attempt_over = asyncio.Event()
        self._connection: Connection | None = None
        self._wanted = asyncio.Event()
        self._task = asyncio.create_task(self._stay_connected(login, identity))

    @property
    def connected(self) -> bool:
        return self._connection is not None and not self._connection.lost.is_set()

    async def close(self) -> None:
        self.accepted = False
        await end_task(self._task)

    async def give(self, plant: str, verb: Verb, arguments: Sequence[str] = ()) -> Outcome:
        """A stop is tried until the time for an answer is up. Anything else is sent once, now, or never."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_ANSWER_S):
                while True:
                    outcome, answered = await self._call(plant, verb, arguments)
                    if answered or verb not in STOPS:
                        return outcome
                    self._wanted.set()
                    await asyncio.sleep(_STOP_RETRY_S)
        return Outcome(accepted=False, reason=_NO_ANSWER)

    async def call(self, owner: str, method: str, inputs: Sequence[Input] = ()) -> list[Any]:
        """Calls a method of the object `owner` once, now, and returns its outputs. Raises CallFailed."""
        connection = self._connection
        if connection is None or not self.connected:
            raise _Unanswered(NOT_CONNECTED)
        try:
            return await connection.call(owner, method, inputs)
        except BadInvalidArgument:
            raise CallFailed("The controller cannot read this command's arguments.") from None
        except (BadMethodInvalid, BadNodeIdInvalid, BadNodeIdUnknown, BadNothingToDo):
            raise CallFailed(f"The controller has no method {method}.") from None
        except Exception:
            _log.debug("%s of %s failed", method, owner, exc_info=True)
            connection.lost.set()
            raise _Unanswered(_NO_ANSWER) from None

    async def _call(self, plant: str, verb: Verb, arguments: Sequence[str]) -> tuple[Outcome, bool]:
        tags = ua.Variant(list(arguments), ua.VariantType.String)
        inputs: Sequence[Input] = [tags] if verb in _LEASE_VERBS else arguments
        try:
            accepted, reason = await self.call(node_name(plant, "machine"), verb, inputs)
        except CallFailed as failure:
            return Outcome(accepted=False, reason=str(failure)), not isinstance(failure, _Unanswered)
        return Outcome(accepted=accepted, reason=reason or ""), True

    async def _stay_connected(self, login: ControllerLogin, identity: KeyPair) -> None:
        while self.refusal is None:
            try:
                async with connect(login, identity) as connection:
                    role, ticket = await connection.call(ACCESS, WHO_AM_I)
                    if self.role not in (None, role):
                        raise LoginRefused(f"the role of {login.user!r} has changed")
                    # The password is forgotten. A ticket is let in even while someone is guessing at it.
                    login = replace(login, password=ticket or login.password)
                    self._connection, self.role, self.accepted = connection, Role(role), True
                    self.first_attempt_over.set()
                    await connection.lost.wait()
            except LoginRefused as refusal:
                self.accepted, self.refusal = False, refusal
            except Exception:
                # The feed reports the outage.
                _log.debug("No session for %s on %s", login.user, login.url, exc_info=True)
            finally:
                self._connection = None
                self.first_attempt_over.set()
            self._wanted.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(_RETRY_S):
                    await self._wanted.wait()
