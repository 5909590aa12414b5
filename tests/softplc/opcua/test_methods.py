import asyncio
import logging
import re
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from asyncua import ua

from softplc.address_space import Verb
from softplc.link import client as link
from softplc.users import Role
from tests.softplc.opcua.rig import Watch, call, node, request

pytestmark = pytest.mark.asyncio(loop_scope="module")

ARGUMENTS = {
    Verb.SET_MODE: ["manual"],
    Verb.HOLD: [["pb_up", "pb_enable"]],
    Verb.RENEW: [["pb_up"]],
    Verb.RELEASE: [[]],
    Verb.CHANGE_SETTING: ["dwell", "30s"],
    Verb.LOAD_RECIPE: ["small"],
}


async def test_each_method_reaches_the_scan_with_its_arguments_and_an_expiry(scan, operator):
    before_ns = time.monotonic_ns()
    for verb in Verb:
        assert await call(operator, verb, *ARGUMENTS.get(verb, [])) == (True, "")
    after_ns = time.monotonic_ns()
    assert [(command.verb, command.arguments) for command in scan.commands] == [
        ("set_mode", ("manual",)),
        ("start", ()),
        ("stop", ()),
        ("reset", ()),
        ("emergency_stop", ()),
        ("hold", ("pb_up", "pb_enable")),
        ("renew", ("pb_up",)),
        ("release", ()),
        ("change_setting", ("dwell", "30s")),
        ("load_recipe", ("small",)),
    ]
    assert all(before_ns <= command.expires_ns - 500_000_000 <= after_ns for command in scan.commands)


async def test_methods_name_their_arguments(viewer):
    for verb in Verb:
        found = {
            (await item.read_browse_name()).Name: [(a.Name, a.ValueRank) for a in await item.read_value()]
            for item in await node(viewer, f"machine.{verb}").get_properties()
        }
        texts = {"set_mode": ["mode"], "change_setting": ["name", "value"], "load_recipe": ["name"]}
        inputs = [(name, -1) for name in texts.get(verb, ())] or (
            [("tags", 1)] if verb in ARGUMENTS else None
        )
        assert found.get("InputArguments") == inputs
        assert found["OutputArguments"] == [("accepted", -1), ("reason", -1)]


async def test_the_scans_refusal_is_returned_with_a_good_status(scan, operator):
    scan.refusals[Verb.START] = "The tank is empty."
    assert await call(operator, Verb.START) == (False, "The tank is empty.")


async def test_a_viewer_is_refused_everything_and_told_why(scan, viewer, operator):
    for verb in Verb:
        answer = await call(viewer, verb, *ARGUMENTS.get(verb, []))
        assert answer == (False, "victor is a viewer, and may not give commands.")
    await call(operator, Verb.STOP)
    assert len(scan.commands) == 1
    for client, may in ((viewer, False), (operator, True)):
        shown = await node(client, "machine.start").read_attribute(ua.AttributeIds.UserExecutable)
        assert shown.Value.Value is may


async def test_an_engineer_may_give_every_command(controller, connect):
    engineer = await connect(("erin", controller.users.set_user("erin", Role.ENGINEER)))
    for verb in Verb:
        assert await call(engineer, verb, *ARGUMENTS.get(verb, [])) == (True, "")


async def test_malformed_arguments_get_the_standards_status_and_never_reach_the_scan(scan, operator):
    mismatch, too_big = ("BadInvalidArgument", "BadTypeMismatch"), ("BadInvalidArgument", "BadOutOfRange")
    for verb, inputs, expected in [
        (Verb.START, [ua.Variant(1)], ("BadTooManyArguments", "Good")),
        (Verb.SET_MODE, [], ("BadArgumentsMissing",)),
        (Verb.SET_MODE, [ua.Variant(1)], mismatch),
        (Verb.SET_MODE, [ua.Variant(["auto"])], mismatch),
        (Verb.SET_MODE, [ua.Variant(None, ua.VariantType.String)], mismatch),
        (Verb.SET_MODE, [ua.Variant("x" * 257)], too_big),
        (Verb.SET_MODE, [ua.Variant("auto\n")], too_big),
        (Verb.HOLD, [ua.Variant("pb_up")], mismatch),
        (Verb.HOLD, [ua.Variant([1, 2])], mismatch),
        (Verb.HOLD, [ua.Variant([["a"], ["b"]])], mismatch),
        (Verb.HOLD, [ua.Variant(["pb_up"] * 257)], too_big),
    ]:
        (result,) = await operator.uaclient.call([request(operator, verb, *inputs)])
        assert tuple(code.name for code in (result.StatusCode, *result.InputArgumentResults)) == expected
    with pytest.raises(ua.uaerrors.BadMethodInvalid):
        await node(operator, "alarms").call_method(node(operator, "machine.start"))
    with pytest.raises(ua.uaerrors.BadTooManyOperations):
        await operator.uaclient.call([request(operator, Verb.START)] * 65)
    await call(operator, Verb.STOP)
    assert len(scan.commands) == 1


async def test_a_null_argument_releases_everything(scan, operator):
    (result,) = await operator.uaclient.call([request(operator, Verb.RELEASE, ua.Variant())])
    assert result.OutputArguments[0].Value is True
    assert scan.commands[0].arguments == ()


async def test_a_missing_reply_is_a_refusal_with_the_outcome_unknown(scan, operator):
    scan.unanswered.add(Verb.START)
    accepted, reason = await call(operator, Verb.START)
    assert not accepted
    assert "outcome is unknown" in reason


async def test_an_emergency_stop_does_not_wait_behind_an_unanswered_call(scan, operator, monkeypatch):
    monkeypatch.setattr(link, "REPLY_TIMEOUT_S", 600)
    scan.unanswered.add(Verb.START)
    start = asyncio.create_task(call(operator, Verb.START))
    await scan.wait_for_command(Verb.START)
    assert await call(operator, Verb.EMERGENCY_STOP) == (True, "")
    scan.drop()
    assert await start == (False, link.OUTCOME_UNKNOWN)


async def test_a_call_that_was_held_up_can_stop_but_not_start(scan, operator):
    async def call_late(verb):
        late = ua.CallRequest(Parameters=ua.CallParameters([request(operator, verb)]))
        late.RequestHeader.Timestamp = datetime.now(UTC) - timedelta(seconds=30)
        data = await operator.uaclient.protocol.send_request(late)
        (result,) = ua.ua_binary.struct_from_binary(ua.CallResponse, data).Results
        return result.OutputArguments[1].Value

    assert "held up" in await call_late(Verb.START)
    assert await call_late(Verb.STOP) == ""
    assert await call(operator, Verb.RESET) == (True, "")
    assert [command.verb for command in scan.commands] == [Verb.STOP, Verb.RESET]


async def test_two_sessions_of_one_user_are_two_lease_holders(controller, scan, connect):
    first, second = await connect(controller.operator), await connect(controller.operator)
    for client in (first, second, first):
        await call(client, Verb.HOLD, ["pb_up"])
    one, other, one_again = (command.session for command in scan.commands)
    assert one == one_again != other


@pytest.mark.parametrize("ending", ["closed", "cut"])
async def test_a_session_that_ends_releases_its_leases(scan, operator, ending):
    await Watch.start(operator, "pump")  # asyncua would keep a session that has a subscription.
    await call(operator, Verb.HOLD, ["pb_up"])
    if ending == "closed":
        await operator.close_session()
    else:
        operator.uaclient.protocol.transport.abort()
    release = await scan.wait_for_command(Verb.RELEASE)
    assert (release.session, release.arguments) == (scan.commands[0].session, ())


async def test_commands_are_logged_with_user_and_result_but_renewals_are_not(scan, operator, viewer, caplog):
    caplog.set_level(logging.INFO, "softplc")
    caplog.clear()
    scan.refusals[Verb.START] = "No."
    await call(operator, Verb.HOLD, ["pb_up"])
    await call(operator, Verb.RENEW, ["pb_up"])
    await call(operator, Verb.START)
    await call(viewer, Verb.STOP)
    assert [record.message for record in caplog.records if record.name == "softplc.opcua.methods"] == [
        "olga called hold('pb_up'): accepted",
        "olga called start(): refused: 'No.'",
        "victor called stop(): refused: 'victor is a viewer, and may not give commands.'",
    ]


async def test_the_client_example_in_the_docs_starts_a_machine(
    controller, scan, tmp_path, monkeypatch, capsys
):
    page = (Path(__file__).parents[3] / "docs" / "opc-ua.md").read_text()
    example = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], example)
    monkeypatch.chdir(tmp_path)
    await example["start"](controller.url, controller.certificate, *controller.operator, plant="tank")
    assert [command.verb for command in scan.commands[:2]] == [Verb.SET_MODE, Verb.START]
    assert "start: accepted" in capsys.readouterr().out
