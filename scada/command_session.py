"""One user's own session on one controller, which carries that user's commands."""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import suppress

from asyncua import ua
from asyncua.ua.uaerrors import BadInvalidArgument

from scada.cancellation import end_task
from scada.connection import Connection, LoginRefused, connect
from scada.logins import ControllerLogin
from scada.messages import Outcome
from softplc.address_space import Verb, method_name, node_name
from softplc.certificates import KeyPair

STOPS = frozenset({Verb.STOP, Verb.EMERGENCY_STOP})
NOT_CONNECTED = "Your session with the controller is not connected."

_LEASE_VERBS = frozenset({Verb.HOLD, Verb.RENEW, Verb.RELEASE})
_RETRY_S = 1.0
_STOP_RETRY_S = 0.1
_ANSWER_S = 4.0
_NO_ANSWER = "No answer from the controller. The command may not have arrived: check the machine."

_log = logging.getLogger(__name__)


class CommandSession:
    """Connects at once, and again after every loss, until closed or until the login is refused."""

    def __init__(self, login: ControllerLogin, identity: KeyPair) -> None:
        self.accepted = False
        """The controller has accepted this login, and has not refused it since."""
        self.refused = False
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

    async def _call(self, plant: str, verb: Verb, arguments: Sequence[str]) -> tuple[Outcome, bool]:
        connection = self._connection
        if connection is None or not self.connected:
            return Outcome(accepted=False, reason=NOT_CONNECTED), False
        if verb in _LEASE_VERBS:
            inputs = [ua.Variant(list(arguments), ua.VariantType.String)]
        else:
            inputs = [ua.Variant(argument, ua.VariantType.String) for argument in arguments]
        machine = connection.node(node_name(plant, "machine"))
        method = connection.node(method_name(plant, verb))
        try:
            accepted, reason = await machine.call_method(method.nodeid, *inputs)
        except BadInvalidArgument:
            return Outcome(
                accepted=False, reason="The controller cannot read this command's arguments."
            ), True
        except Exception:
            _log.debug("%s on %s failed", verb, plant, exc_info=True)
            connection.lost.set()
            return Outcome(accepted=False, reason=_NO_ANSWER), False
        return Outcome(accepted=accepted, reason=reason or ""), True

    async def _stay_connected(self, login: ControllerLogin, identity: KeyPair) -> None:
        while not self.refused:
            try:
                async with connect(login, identity) as self._connection:
                    self.accepted = True
                    self.first_attempt_over.set()
                    await self._connection.lost.wait()
            except LoginRefused:
                self.accepted, self.refused = False, True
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
