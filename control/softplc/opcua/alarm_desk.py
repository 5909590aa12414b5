"""The one way in which a client acts on an alarm: its role is checked, and the audit trail is told."""

from collections.abc import Sequence

from softplc.address_space import AlarmVerb
from softplc.alarm_messages import AlarmEvent
from softplc.alarms.annunciator import Annunciator
from softplc.alarms.book import Request
from softplc.alarms.states import ASKING
from softplc.audit import AuditTrail
from softplc.opcua.methods import forbidden
from softplc.opcua.session import Caller
from softplc.users import Role

_ACTIONS: dict[AlarmEvent, tuple[str, Role]] = {
    AlarmEvent.ACKNOWLEDGED: (AlarmVerb.ACKNOWLEDGE, Role.OPERATOR),
    AlarmEvent.COMMENTED: ("comment", Role.OPERATOR),
    AlarmEvent.SHELVED: (AlarmVerb.SHELVE, Role.OPERATOR),
    AlarmEvent.UNSHELVED: (AlarmVerb.UNSHELVE, Role.OPERATOR),
    AlarmEvent.REMOVED: (AlarmVerb.REMOVE_FROM_SERVICE, Role.ENGINEER),
    AlarmEvent.RESTORED: (AlarmVerb.RETURN_TO_SERVICE, Role.ENGINEER),
}
"""Each one's name in the audit trail, and the role that it needs."""


class AlarmDesk:
    def __init__(self, annunciator: Annunciator, audit: AuditTrail) -> None:
        self.annunciator = annunciator
        self._audit = audit

    async def act(self, caller: Caller, request: Request) -> str:
        """The refusal, or nothing. The alarm changes before any other task can run."""
        return await self._carry_out(caller, [request])

    async def acknowledge_all(self, caller: Caller, comment: str) -> str:
        requests = [
            Request(AlarmEvent.ACKNOWLEDGED, name, comment)
            for name, status in self.annunciator.statuses().items()
            if status.state in ASKING
        ]
        if refusal := forbidden(caller, Role.OPERATOR):
            return self.refuse(caller, AlarmVerb.ACKNOWLEDGE_ALL, "", refusal)
        return await self._carry_out(caller, requests)

    def refuse(self, caller: Caller, action: str, alarm: str, refusal: str) -> str:
        self._audit.record(caller.user, action, alarm, refusal=refusal)
        return refusal

    async def _carry_out(self, caller: Caller, requests: Sequence[Request]) -> str:
        refusals = [self._decide(caller, request) for request in requests]
        await self.annunciator.settle()
        return next(filter(None, refusals), "")

    def _decide(self, caller: Caller, request: Request) -> str:
        (action, needs), name = _ACTIONS[request.event], request.alarm
        old = self.annunciator.statuses().get(name)
        refusal = forbidden(caller, needs) or self.annunciator.ask(request, caller.user)
        if refusal or old is None:
            return self.refuse(caller, action, name, refusal)
        new = str(self.annunciator.statuses()[name].state)
        if request.event is AlarmEvent.SHELVED:
            new += f" for {request.shelve_ms / 1000:g} s"
        if request.comment:
            new += f": {request.comment}"
        self._audit.record(caller.user, action, name, old.state, new)
        return ""
