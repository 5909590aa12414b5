"""A small plant with alarms, and an alarm console made of asyncua's stock client."""

import time

from asyncua import ua
from asyncua.common.events import get_filter_from_event_type

from softplc.catalog import Alarm, Catalog, Point
from softplc.link.messages import AlarmTrace, Frame
from tests.support.stand_in_scan import until

HOUR_MS = 3_600_000.0
ALARMS = (
    Alarm(name="dry", label="The tank is dry", priority="high", action="hold", max_shelve_ms=HOUR_MS),
    Alarm(name="warm", label="The water is warm", priority="low", action="none"),
    Alarm(name="fire", label="Fire", priority="critical", action="trip", max_shelve_ms=0),
)
IDS = ua.ObjectIds
ACKNOWLEDGE = IDS.AcknowledgeableConditionType_Acknowledge
ADD_COMMENT = IDS.ConditionType_AddComment
TIMED_SHELVE = IDS.ShelvedStateMachineType_TimedShelve
ONE_SHOT_SHELVE = IDS.ShelvedStateMachineType_OneShotShelve
UNSHELVE = IDS.ShelvedStateMachineType_Unshelve


def plant(name, alarms=ALARMS):
    points = [
        Point(name=f"alarms.{each.name}", kind="alarm", type="BOOL", label=each.label) for each in alarms
    ]
    return Catalog(name=name, title=name, points=points, alarms=alarms)


def suppress(scan, alarm, suppressed):
    traces = {alarm: AlarmTrace(suppressed=suppressed)}
    scan.send(Frame(scan=0, unix_ns=time.time_ns(), values={}, alarms=traces).encode())


def field(path):
    names = [ua.QualifiedName(name, 0) for name in path.split("/")]
    return ua.SimpleAttributeOperand(ua.NodeId(IDS.BaseEventType), names, ua.AttributeIds.Value)


def where(*elements):
    """Each element is an operator's name and its operands. A plain value is a literal."""

    def operand(given):
        return given if isinstance(given, ua.FilterOperand) else ua.LiteralOperand(ua.Variant(given))

    return ua.ContentFilter(
        [
            ua.ContentFilterElement(ua.FilterOperator[name], list(map(operand, rest)))
            for name, *rest in elements
        ]
    )


class Console:
    """Events are dictionaries by browse path, in which a text is a plain string."""

    _select = None

    def __init__(self, client, plant_name):
        self.client, self._plant = client, plant_name
        self.events = []
        self._taken = 0

    async def subscribe(self, source=IDS.Server, only=None, queuesize=0):
        if Console._select is None:
            stock = await get_filter_from_event_type([self.client.get_node(IDS.AlarmConditionType)])
            Console._select = stock.SelectClauses
        wanted = ua.EventFilter(Console._select, only or where(("OfType", ua.NodeId(IDS.ConditionType))))
        self.subscription = await self.client.create_subscription(10, self)
        self.handle = await self.subscription.subscribe_events(source, evfilter=wanted, queuesize=queuesize)
        return self

    def event_notification(self, event):
        fields = {name: variant.Value for name, variant in event.get_event_props_as_fields_dict().items()}
        texts = {
            name: value.Text or "" for name, value in fields.items() if isinstance(value, ua.LocalizedText)
        }
        self.events.append(fields | texts)

    async def next(self):
        await until(lambda: len(self.events) > self._taken)
        self._taken += 1
        return self.events[self._taken - 1]

    def node(self, path):
        return self.client.get_node(f"ns=2;s={self._plant}.machine.conditions.{path}")

    async def call(self, target, method, *arguments):
        """The name of the status. `target` is a path under the conditions, or a node id."""
        target = self.node(target).nodeid if isinstance(target, str) else target
        inputs = [each if isinstance(each, ua.Variant) else ua.Variant(each) for each in arguments]
        [result] = await self.client.uaclient.call([ua.CallMethodRequest(target, ua.NodeId(method), inputs)])
        return result.StatusCode.name

    async def acknowledge(self, event, comment=None):
        return await self.call(event["NodeId"], ACKNOWLEDGE, event["EventId"], ua.LocalizedText(comment))

    async def refresh(self, *ids):
        ids = ids or [self.subscription.subscription_id]
        method = IDS.ConditionType_ConditionRefresh2 if ids[1:] else IDS.ConditionType_ConditionRefresh
        inputs = (ua.Variant(number, ua.VariantType.UInt32) for number in ids)
        return await self.call(ua.NodeId(IDS.ConditionType), method, *inputs)

    async def retained(self, *ids):
        """The events of a refresh, which must be the next to come."""
        assert await self.refresh(*ids) == "Good"
        assert (await self.next())["EventType"] == ua.NodeId(IDS.RefreshStartEventType)
        found = []
        while (event := await self.next())["EventType"] != ua.NodeId(IDS.RefreshEndEventType):
            found.append(event)
        return found
