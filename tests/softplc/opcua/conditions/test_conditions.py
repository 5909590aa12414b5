"""Alarms & Conditions through the real server. Status codes and fields are those of Part 9."""

import asyncio
import itertools
import re
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
import pytest_asyncio
from asyncua import ua

from softplc.audit import AUDIT_FILE, read_entries
from tests.softplc.opcua.conditions.console import (
    ACKNOWLEDGE,
    ADD_COMMENT,
    ALARMS,
    HOUR_MS,
    IDS,
    ONE_SHOT_SHELVE,
    TIMED_SHELVE,
    UNSHELVE,
    Console,
    field,
    plant,
    suppress,
    where,
)
from tests.softplc.opcua.rig import new_client
from tests.support.stand_in_scan import stand_in_controller, until

pytestmark = pytest.mark.asyncio(loop_scope="module")

_NUMBERS = itertools.count()
SHELF = "ShelvingState/CurrentState"


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def server(tmp_path_factory, keys):
    async with AsyncExitStack() as stack:
        state = tmp_path_factory.mktemp("state")
        controller = await stack.enter_async_context(stand_in_controller(plant("first"), state))
        clients = [
            await stack.enter_async_context(await new_client(controller, keys, account))
            for account in (controller.operator, controller.viewer, controller.engineer)
        ]
        yield controller, clients


@pytest_asyncio.fixture(loop_scope="module")
async def rig(server):
    """A plant of a new name, so that all its alarms are normal, and an operator who has subscribed."""
    controller, clients = server
    name = f"tank{next(_NUMBERS)}"
    operator, viewer, engineer = (Console(client, name) for client in clients)
    await controller.scan.reboot(plant(name))
    async with asyncio.timeout(60):
        quality = operator.node("fire.Quality")
        while (await quality.read_data_value(raise_on_bad_status=False)).Value.Value != ua.StatusCode():
            await asyncio.sleep(0.02)
    await operator.subscribe()

    async def turn(alarm, on):
        controller.scan.publish({f"alarms.{alarm}": on})
        return await operator.next()

    yield SimpleNamespace(
        name=name,
        scan=controller.scan,
        state=controller.state_dir,
        operator=operator,
        viewer=viewer,
        engineer=engineer,
        turn=turn,
    )
    for console in (operator, viewer):
        if hasattr(console, "subscription"):
            await console.subscription.delete()


def state(event):
    return event["ActiveState/Id"], event["AckedState/Id"], event["Retain"]


def names(events):
    return [event["ConditionName"] for event in events]


async def test_an_alarm_goes_from_raised_to_acknowledged_to_cleared_on_the_server_and_the_plant(rig):
    source = ua.NodeId(rig.name, 2)
    await rig.viewer.subscribe(source)
    rig.scan.publish({"alarms.dry": True}, unix_ns=1_700_000_000_250_000_000)
    raised = await rig.operator.next()
    assert state(raised) == (True, False, True)
    assert raised["EventType"] == ua.NodeId(IDS.AlarmConditionType)
    assert raised["NodeId"] == rig.operator.node("dry").nodeid
    assert (raised["SourceNode"], raised["Message"]) == (source, "The tank is dry")
    assert raised["Time"] == datetime(2023, 11, 14, 22, 13, 20, 250_000, UTC)
    assert 601 <= raised["Severity"] <= 800
    assert await rig.operator.client.get_node(raised["InputNode"]).read_value() is True

    assert await rig.operator.acknowledge(raised, "Refilling") == "Good"
    acknowledged = await rig.operator.next()
    assert state(acknowledged) == (True, True, True)
    assert (acknowledged["Comment"], acknowledged["ClientUserId"]) == ("Refilling", "olga")
    assert await rig.operator.node("dry.AckedState.Id").read_value() is True
    assert await rig.operator.acknowledge(raised) == "BadConditionBranchAlreadyAcked"

    assert state(await rig.turn("dry", False)) == (False, True, False)
    assert len({event["EventId"] for event in rig.operator.events}) == 3
    assert [await rig.viewer.next() for _ in range(3)] == rig.operator.events


async def test_an_alarm_that_ended_unseen_is_retained_until_it_is_acknowledged(rig):
    raised = await rig.turn("dry", True)
    assert state(await rig.turn("dry", False)) == (False, False, True)
    assert await rig.operator.acknowledge(raised) == "Good"
    assert state(await rig.operator.next()) == (False, True, False)


async def test_only_an_event_since_the_latest_raise_acknowledges_it(rig):
    earlier, other = await rig.turn("dry", True), await rig.turn("warm", True)
    await rig.turn("dry", False)
    latest = await rig.turn("dry", True)
    for wrong in (earlier["EventId"], other["EventId"], b"", latest["EventId"] + b"\0"):
        assert await rig.operator.acknowledge(latest | {"EventId": wrong}) == "BadEventIdUnknown"
    assert await rig.operator.acknowledge(latest) == "Good"


async def test_a_comment_outlasts_an_acknowledgement_without_one_but_not_a_new_raise(rig):
    raised = await rig.turn("dry", True)

    async def comment(text):
        return await rig.operator.call("dry", ADD_COMMENT, raised["EventId"], text)

    assert await comment(ua.LocalizedText()) == "BadInvalidArgument"
    for text in ("A leak", "", "The valve"):
        assert await comment(ua.LocalizedText(text, "en")) == "Good"
        commented = await rig.operator.next()
        assert (commented["Comment"], state(commented)) == (text, (True, False, True))
    assert await rig.engineer.acknowledge(raised) == "Good"
    acknowledged = await rig.operator.next()
    assert (acknowledged["Comment"], acknowledged["ClientUserId"]) == ("The valve", "olga")
    await rig.turn("dry", False)
    assert (await rig.turn("dry", True))["Comment"] == ""


async def test_a_refresh_repeats_the_retained_events_to_the_caller_alone_whatever_its_queue(rig):
    raised = [await rig.turn("dry", True), await rig.turn("fire", True)]
    await rig.viewer.subscribe(queuesize=1)
    assert await rig.viewer.retained() == raised
    assert await rig.viewer.retained(rig.viewer.subscription.subscription_id, rig.viewer.handle) == raised
    assert (await rig.turn("warm", True))["ConditionName"] == "warm"


async def test_a_refresh_needs_an_event_item_in_a_subscription_of_ones_own(rig):
    own = rig.operator.subscription.subscription_id
    assert await rig.engineer.refresh(own) == "BadUserAccessDenied"
    assert await rig.operator.refresh(own + 1000) == "BadSubscriptionIdInvalid"
    assert await rig.operator.refresh(own, rig.operator.handle + 1) == "BadMonitoredItemIdInvalid"
    await rig.operator.subscription.unsubscribe(rig.operator.handle)
    assert await rig.operator.refresh() == "BadNothingToDo"


async def test_a_where_clause_chooses_among_alarms_and_can_be_changed(rig):
    for alarm in ALARMS:
        raised = await rig.turn(alarm.name, True)
    await rig.operator.acknowledge(raised)
    urgent_and_new = where(
        ("And", ua.ElementOperand(1), ua.ElementOperand(2)),
        ("GreaterThan", field("Severity"), 600),
        ("Equals", field("AckedState/Id"), False),
    )
    viewer = await rig.viewer.subscribe(only=urgent_and_new)
    assert names(await viewer.retained()) == ["dry"]

    async def change(item, only):
        wanted = ua.MonitoringParameters(Filter=ua.EventFilter(Console._select, only))
        request = ua.ModifyMonitoredItemsParameters(
            viewer.subscription.subscription_id, ItemsToModify=[ua.MonitoredItemModifyRequest(item, wanted)]
        )
        return (await viewer.client.uaclient.modify_monitored_items(request))[0].StatusCode.name

    fire = where(("Equals", field("Message"), "Fire"))
    assert await change(viewer.handle + 1, fire) == "BadMonitoredItemIdInvalid"
    assert await change(viewer.handle, fire) == "Good"
    assert await change(viewer.handle, where(("Not", ua.ElementOperand(0)))) == "BadEventFilterInvalid"
    assert names(await viewer.retained()) == ["fire"]


async def test_a_filter_that_cannot_be_worked_out_is_refused_and_not_left_silent(rig):
    with pytest.raises(ua.uaerrors.BadMonitoredItemFilterUnsupported):
        await rig.viewer.subscribe(only=where(("Like", field("Message"), "%dry")))


async def test_a_disabled_item_gets_no_events(rig):
    await rig.viewer.subscribe()
    await rig.viewer.subscription.set_monitoring_mode(ua.MonitoringMode.Disabled)
    await rig.turn("dry", True)
    await rig.viewer.subscription.set_monitoring_mode(ua.MonitoringMode.Reporting)
    await rig.turn("warm", True)
    assert (await rig.viewer.next())["ConditionName"] == "warm"


@pytest.mark.parametrize(
    ("target", "prefix"),
    [("dry", "ShelvedStateMachineType"), ("dry.ShelvingState", "AlarmConditionType_ShelvingState")],
)
async def test_a_timed_shelf_counts_down_and_its_end_asks_again(rig, target, prefix):
    console, shelve, unshelve = (
        rig.operator,
        getattr(IDS, f"{prefix}_TimedShelve"),
        getattr(IDS, f"{prefix}_Unshelve"),
    )
    await rig.turn("dry", True)
    assert await console.call(target, unshelve) == "BadConditionNotShelved"
    assert await console.call(target, shelve, HOUR_MS) == "Good"
    shelved = await console.next()
    assert (shelved[SHELF], shelved["SuppressedOrShelved"], shelved["Retain"]) == ("TimedShelved", True, True)
    assert shelved[f"{SHELF}/Id"] == ua.NodeId(IDS.ShelvedStateMachineType_TimedShelved)
    left_ms = await console.node("dry.ShelvingState.UnshelveTime").read_value()
    assert HOUR_MS / 2 < left_ms < shelved["ShelvingState/UnshelveTime"] <= HOUR_MS
    assert await console.call(target, shelve, HOUR_MS) == "BadConditionAlreadyShelved"

    assert await console.call(target, unshelve) == "Good"
    back = await console.next()
    assert (back[SHELF], back["SuppressedOrShelved"], state(back)) == (
        "Unshelved",
        False,
        (True, False, True),
    )


async def test_a_shelf_ends_by_itself(rig):
    assert await rig.operator.call("dry", TIMED_SHELVE, 1000.0) == "Good"
    events = [await rig.operator.next() for _ in range(2)]
    assert [(each[SHELF], each["Retain"]) for each in events] == [
        ("TimedShelved", True),
        ("Unshelved", False),
    ]


async def test_a_one_shot_shelf_ends_when_the_alarm_does(rig):
    await rig.turn("dry", True)
    assert await rig.operator.call("dry", ONE_SHOT_SHELVE) == "Good"
    assert (await rig.operator.next())[SHELF] == "OneShotShelved"
    assert await rig.operator.call("dry", ONE_SHOT_SHELVE) == "BadConditionAlreadyShelved"
    await rig.turn("dry", False)
    ended = await rig.operator.next()
    assert (ended[SHELF], state(ended)) == ("Unshelved", (False, True, False))


async def test_a_shelf_keeps_within_the_alarms_limit(rig):
    assert await rig.operator.node("dry.MaxTimeShelved").read_value() == HOUR_MS
    for wrong_ms in (HOUR_MS + 1, 0.0, -1.0, float("nan"), float("inf")):
        assert await rig.operator.call("dry", TIMED_SHELVE, wrong_ms) == "BadShelvingTimeOutOfRange"
    assert await rig.operator.call("fire", ONE_SHOT_SHELVE) == "BadShelvingTimeOutOfRange"
    assert await rig.operator.retained() == []


async def test_the_machines_own_methods_and_suppression_show_in_the_conditions(rig):
    machine = rig.engineer.client.get_node(f"ns=2;s={rig.name}.machine")
    assert await machine.call_method("2:remove_from_service", "dry", "New probe") == [True, ""]
    removed = await rig.operator.next()
    assert (removed["OutOfServiceState/Id"], removed["SuppressedOrShelved"]) == (True, True)
    assert (removed["Comment"], removed["ClientUserId"]) == ("New probe", "edith")
    assert await rig.operator.call("dry", ONE_SHOT_SHELVE) == "BadInvalidState"

    # Not retained, so it has no event until it comes on.
    suppress(rig.scan, "warm", True)
    suppressed = await rig.turn("warm", True)
    assert (suppressed["SuppressedState/Id"], state(suppressed)) == (True, (True, True, True))


async def test_a_viewer_may_not_act_and_every_attempt_is_audited(rig):
    raised = await rig.turn("dry", True)
    actions = [
        ("comment", ADD_COMMENT, raised["EventId"], ua.LocalizedText("A leak")),
        ("acknowledge", ACKNOWLEDGE, raised["EventId"], ua.LocalizedText()),
        ("shelve", TIMED_SHELVE, HOUR_MS),
        ("shelve", ONE_SHOT_SHELVE),
        ("unshelve", UNSHELVE),
    ]
    expected = []
    for action, *call in actions:
        assert await rig.viewer.call("dry", *call) == "BadUserAccessDenied"
        assert await rig.operator.call("dry", *call) == "Good"
        expected += [("victor", action, "dry", True), ("olga", action, "dry", False)]
    assert await rig.operator.call("dry", UNSHELVE) == "BadConditionNotShelved"
    expected.append(("olga", "unshelve", "dry", True))

    def audited():
        entries = reversed(read_entries(rig.state / AUDIT_FILE, len(expected)))
        return [(entry.user, entry.action, entry.subject, bool(entry.refusal)) for entry in entries]

    await until(lambda: audited() == expected)


async def test_a_malformed_call_changes_nothing(rig):
    raised = await rig.turn("dry", True)
    event_id, text, call = raised["EventId"], ua.LocalizedText("Seen"), rig.operator.call
    assert await call("dry", ACKNOWLEDGE, event_id) == "BadArgumentsMissing"
    assert await call("dry", UNSHELVE, 1.0) == "BadTooManyArguments"
    for wrong in ("Seen", [text], ua.Variant(), ua.LocalizedText("x" * 257), ua.LocalizedText("\x1b[2J")):
        assert await call("dry", ACKNOWLEDGE, event_id, wrong) == "BadInvalidArgument"
    for target in (ua.NodeId(IDS.AcknowledgeableConditionType), "dry.ShelvingState", "wet"):
        assert await call(target, ACKNOWLEDGE, event_id, text) == "BadNodeIdInvalid"
    assert await call("dry", IDS.ConditionType_Enable) == "BadConditionAlreadyEnabled"
    assert await call("dry", IDS.ConditionType_Disable) == "BadNotSupported"
    assert await rig.operator.retained() == [raised]


async def test_a_lost_scan_makes_the_quality_bad_until_it_is_back(rig):
    assert (await rig.turn("dry", True))["Quality"].name == "Good"
    rig.scan.drop()
    lost = await rig.operator.next()
    assert (lost["Quality"].name, state(lost)) == ("BadNoCommunication", (True, False, True))
    assert (await rig.operator.node("warm.Quality").read_value()).name == "BadNoCommunication"
    await rig.scan.listen()
    assert (await rig.operator.next())["Quality"].name == "Good"


async def test_another_list_of_alarms_asks_for_a_refresh_and_keeps_the_subscriptions(rig):
    await rig.viewer.subscribe(ua.NodeId(rig.name, 2))
    gone = await rig.turn("dry", True)
    await rig.scan.reboot(plant(rig.name, ALARMS[1:]))
    while (await rig.viewer.next())["EventType"] != ua.NodeId(IDS.RefreshRequiredEventType):
        pass
    assert await rig.viewer.retained() == []
    assert await rig.operator.acknowledge(gone) == "BadNodeIdInvalid"
    rig.scan.publish({"alarms.warm": True})
    assert (await rig.viewer.next())["ConditionName"] == "warm"
    notifiers = await rig.viewer.client.nodes.server.get_referenced_nodes(IDS.HasNotifier)
    assert [node.nodeid for node in notifiers] == [ua.NodeId(rig.name, 2)]
    # Only the old plant's link is taken from the Server object.
    assert rig.viewer.client.get_node("ns=2;s=$access") in await rig.viewer.client.nodes.server.get_children()


async def test_a_condition_has_every_member_that_the_standards_types_make_mandatory(rig):
    client = rig.viewer.client

    async def check(instance, declaration):
        for member in await declaration.get_children(IDS.Aggregates):
            rules = await member.get_referenced_nodes(IDS.HasModellingRule, ua.BrowseDirection.Forward)
            if rules == [client.get_node(IDS.ModellingRule_Mandatory)]:
                own = await instance.get_child(await member.read_browse_name())
                if await member.read_node_class() is ua.NodeClass.Variable:
                    assert await own.read_data_type() == await member.read_data_type()
                    assert await own.read_type_definition() == await member.read_type_definition()
                    assert await own.read_value() is not None
                    checked.append(own)
                await check(own, member)

    checked = []
    for name in ("BaseEvent", "Condition", "AcknowledgeableCondition", "AlarmCondition"):
        await check(rig.viewer.node("dry"), client.get_node(getattr(IDS, f"{name}Type")))
    await check(rig.viewer.node("dry.ShelvingState"), client.get_node(IDS.ShelvedStateMachineType))
    assert rig.viewer.node("dry.ActiveState.Id") in checked


async def test_the_manuals_example_acknowledges_an_alarm(rig):
    manual = (Path(__file__).parents[4] / "docs/opc-ua-alarms.md").read_text()
    example = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.S)[1], example)
    await rig.turn("dry", True)
    async with asyncio.timeout(60):
        assert await example["acknowledge_next_alarm"](rig.engineer.client, "Seen") == "The tank is dry"
    assert state(await rig.operator.next()) == (True, True, True)


async def test_a_call_that_was_held_up_shelves_nothing(rig):
    call = ua.CallMethodRequest(rig.operator.node("dry").nodeid, ua.NodeId(ONE_SHOT_SHELVE), [])
    late = ua.CallRequest(Parameters=ua.CallParameters([call]))
    late.RequestHeader.Timestamp = datetime.now(UTC) - timedelta(seconds=30)
    data = await rig.operator.client.uaclient.protocol.send_request(late)
    [result] = ua.ua_binary.struct_from_binary(ua.CallResponse, data).Results
    assert result.StatusCode.name == "BadTimeout"
    assert await rig.operator.retained() == []


async def test_after_a_restart_a_refresh_brings_what_was_retained_under_new_event_ids(tmp_path, keys):
    @asynccontextmanager
    async def started():
        async with (
            stand_in_controller(plant("tank"), tmp_path) as controller,
            await new_client(controller, keys, controller.operator) as client,
        ):
            yield controller.scan, await Console(client, "tank").subscribe()

    async with started() as (scan, console):
        scan.publish({"alarms.dry": True})
        before = await console.next()
        assert await console.call("warm", ONE_SHOT_SHELVE) == "Good"
    async with started() as (scan, console):
        dry, warm = await console.retained()
        assert (state(dry), warm[SHELF]) == ((False, False, True), "OneShotShelved")
        assert await console.acknowledge(before) == "BadEventIdUnknown"
        assert await console.acknowledge(dry) == "Good"
