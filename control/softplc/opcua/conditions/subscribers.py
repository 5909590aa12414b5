"""Hands events to the monitored items that watch the Server object or the plant."""

import secrets
from collections.abc import Sequence
from datetime import UTC, datetime

from asyncua import ua
from asyncua.server.internal_server import InternalServer
from asyncua.ua.object_ids import ObjectIdNames, ObjectIds
from asyncua.ua.status_codes import StatusCodes

from softplc.opcua.conditions.events import Event
from softplc.opcua.identifiers import standard_id
from softplc.opcua.monitored_items import MonitoredItems

SERVER = standard_id(ObjectIds.Server)


class Subscribers:
    def __init__(self, server: InternalServer) -> None:
        self._subscriptions = server.subscription_service.subscriptions
        self.notifiers: tuple[ua.NodeId, ...] = (SERVER,)

    async def report(self, event: Event) -> None:
        for subscription in list(self._subscriptions.values()):
            if isinstance(items := subscription.monitored_item_srv, MonitoredItems):
                for item_id in items.event_items(*self.notifiers):
                    await items.report(event, item_id)

    async def ask_for_refresh(self) -> None:
        await self.report(_system_event(ObjectIds.RefreshRequiredEventType))

    async def refresh(
        self, retained: Sequence[Event], session_id: ua.NodeId, subscription_id: int, only: int | None = None
    ) -> int:
        """The status of Part 9, 5.5.7 and 5.5.8. All is queued at once, so no refresh is ever in progress."""
        subscription = self._subscriptions.get(subscription_id)
        if subscription is None or not isinstance(items := subscription.monitored_item_srv, MonitoredItems):
            return StatusCodes.BadSubscriptionIdInvalid
        if subscription.session_id != session_id:
            return StatusCodes.BadUserAccessDenied
        item_ids = [item_id for item_id in items.event_items(*self.notifiers) if only in (None, item_id)]
        if not item_ids:
            return StatusCodes.BadNothingToDo if only is None else StatusCodes.BadMonitoredItemIdInvalid
        start, end = map(_system_event, (ObjectIds.RefreshStartEventType, ObjectIds.RefreshEndEventType))
        for item_id in item_ids:
            for event in (start, *retained, end):
                await items.report(event, item_id)
        return StatusCodes.Good


def _system_event(type_id: int) -> Event:
    now = ua.Variant(datetime.now(UTC))
    fields = {
        "EventId": ua.Variant(secrets.token_bytes(16)),
        "EventType": ua.Variant(standard_id(type_id)),
        "SourceNode": ua.Variant(SERVER),
        "SourceName": ua.Variant("Server"),
        "Time": now,
        "ReceiveTime": now,
        "Message": ua.Variant(ua.LocalizedText(ObjectIdNames[type_id].removesuffix("EventType"))),
        "Severity": ua.Variant(1, ua.VariantType.UInt16),
    }
    return Event(
        tuple(map(standard_id, (type_id, ObjectIds.SystemEventType, ObjectIds.BaseEventType))), fields
    )
