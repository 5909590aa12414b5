"""Logins: their limit, their end, the trust list, and what the audit trail says of them and of commands."""

import asyncio
import json
from itertools import count

import pytest
from asyncua import ua
from asyncua.ua import uaerrors

from softplc.address_space import Verb
from softplc.catalog import Point, Recipe
from softplc.certificates import ensure_certificate
from softplc.opcua import login, server
from softplc.trust_list import TrustList
from softplc.users import Role
from tests.softplc.opcua.rig import CATALOG, Watch, call, new_client, node, wait_for_status
from tests.support.processes import wait_for
from tests.support.stand_in_scan import stand_in_controller, until

pytestmark = pytest.mark.asyncio(loop_scope="module")

_numbers = count()


@pytest.fixture
def nina(controller):
    """An operator of this test's own."""
    name = f"nina{next(_numbers)}"
    return name, controller.users.set_user(name, Role.OPERATOR)


async def ask(client, method, *inputs):
    return await client.get_node("ns=2;s=$access").call_method(f"2:{method}", *inputs)


@pytest.fixture
def trail(controller, connect):
    async def trail(user):
        *_, page = await ask(await connect(controller.engineer), "read_audit", 1000, 0, user)
        fields = ("action", "subject", "old", "new", "refusal")
        return [tuple(entry[field] for field in fields) for entry in reversed(json.loads(page)["entries"])]

    return trail


async def attempts(connect, accounts):
    outcomes = await asyncio.gather(*map(connect, accounts), return_exceptions=True)
    return sorted(type(outcome).__name__ for outcome in outcomes)


async def test_five_guesses_are_checked_even_side_by_side_and_then_not_the_right_one(
    controller, connect, nina, trail
):
    guesses = [(nina[0], f"guess {number}") for number in range(8)]
    assert await attempts(connect, guesses) == ["BadRequestNotAllowed"] * 3 + ["BadUserAccessDenied"] * 5
    with pytest.raises(uaerrors.BadRequestNotAllowed):
        await connect(nina)
    assert await call(await connect(controller.operator), Verb.STOP) == (True, "")
    refusals = [refusal for *_, refusal in await trail(nina[0])]
    assert refusals == [f"wrong name or password for '{nina[0]}'"] * 5 + ["too many wrong passwords"]


async def test_a_session_a_ticket_and_a_token_can_stop_while_passwords_are_barred(
    controller, connect, nina, monkeypatch
):
    first = await connect(nina)
    role, ticket = await ask(first, "who_am_i")
    token = controller.users.add_token(nina[0], "script")
    await attempts(connect, [(nina[0], "a guess")] * 5)
    monkeypatch.setattr(login, "MOST_WAITING", 0)
    assert role == "operator"
    for client in (first, await connect((nina[0], ticket)), await connect((nina[0], token))):
        assert await call(client, Verb.STOP) == (True, "")


async def test_a_ticket_or_token_opens_no_other_account_and_a_void_one_bars_nobody(controller, connect, nina):
    _, ticket = await ask(await connect(controller.operator), "who_am_i")
    token = controller.users.add_token(controller.operator.name, nina[0])
    assert await attempts(connect, [(nina[0], ticket), (nina[0], token)] * 3) == ["BadUserAccessDenied"] * 6
    await connect(nina)


@pytest.mark.parametrize(
    "change",
    [
        lambda users, name: users.remove(name),
        lambda users, name: users.change_role(name, Role.VIEWER),
        lambda users, name: users.change_password(name, "another password"),
    ],
    ids=["removed", "role", "password"],
)
async def test_a_changed_user_loses_session_buttons_and_ticket(
    controller, scan, connect, operator, nina, trail, change
):
    client = await connect(nina)
    _, ticket = await ask(client, "who_am_i")
    await call(client, Verb.HOLD, ["pb_up"])
    change(controller.users, nina[0])
    await until(
        lambda: (Verb.RELEASE, scan.commands[0].session) in [(c.verb, c.session) for c in scan.commands]
    )
    with pytest.raises((ConnectionError, ua.UaError)):
        await node(client, "pump").read_value()
    action, subject, *_ = (await trail(nina[0]))[-1]
    assert action == "logout" and subject.endswith(("removed", "changed"))
    with pytest.raises(uaerrors.BadUserAccessDenied):
        await connect((nina[0], ticket))
    assert await call(operator, Verb.STOP) == (True, "")


async def test_a_revoked_token_ends_its_own_session_only(controller, scan, connect, nina):
    revoked, kept = [(nina[0], controller.users.add_token(nina[0], label)) for label in ("old", "new")]
    await call(await connect(revoked), Verb.START)
    others = [await connect(kept), await connect(nina)]
    controller.users.remove_token(nina[0], "old")
    await until(
        lambda: (Verb.RELEASE, scan.commands[0].session) in [(c.verb, c.session) for c in scan.commands]
    )
    assert [await call(other, Verb.STOP) for other in others] == [(True, "")] * 2


async def test_a_damaged_user_file_ends_no_session(controller, operator, caplog):
    caplog.set_level("DEBUG", "softplc.opcua.gate")
    content = controller.users.path.read_bytes()
    controller.users.path.write_bytes(b"{")
    try:
        await until(lambda: caplog.messages.count("Sessions cannot be reviewed") > 1)
        assert await call(operator, Verb.STOP) == (True, "")
    finally:
        controller.users.path.write_bytes(content)


async def test_a_silent_session_times_out_though_it_has_a_subscription(controller, keys, scan, nina):
    client = await new_client(controller, keys, nina)
    client.session_timeout = 1
    await client.connect()
    try:
        await Watch.start(client, "level")
        await call(client, Verb.HOLD, ["pb_up"])
        client.uaclient.protocol.transport.pause_reading()
        await until(
            lambda: (Verb.RELEASE, scan.commands[0].session) in [(c.verb, c.session) for c in scan.commands],
            60,
        )
    finally:
        client.disconnect_socket()


async def test_the_trail_has_each_command_with_old_and_new_values(scan, connect, nina, trail):
    settings = [
        Point(name=name, kind="setting", type=type_, label=name)
        for name, type_ in (("dwell", "TIME"), ("heat", "REAL"), ("rinse", "BOOL"))
    ]
    quick = Recipe(name="quick", label="Quick", values={"dwell": 5000.0, "heat": 30.1, "rinse": False})
    await scan.reboot(
        CATALOG.model_copy(update={"points": (*CATALOG.points, *settings), "recipes": (quick,)})
    )
    scan.publish(
        {"dwell": 45_000.0, "heat": 30.1, "rinse": True, "machine.mode": "manual", "machine.state": "idle"}
    )
    scan.on_command = lambda command: command.verb == Verb.SET_MODE and scan.publish({"machine.mode": "auto"})
    scan.refusals[Verb.START] = "The tank is empty."
    client = await connect(nina)
    await wait_for_status(client, "dwell", "Good")
    await wait_for(node(client, "rinse").read_value)
    for command in (
        (Verb.SET_MODE, "auto"),
        (Verb.CHANGE_SETTING, "dwell", "20s"),
        (Verb.LOAD_RECIPE, "quick"),
        (Verb.START,),
        (Verb.HOLD, ["pb_up", "pb_enable"]),
        (Verb.RENEW, ["pb_up", "pb_enable"]),
    ):
        await call(client, *command)
    scan.on_command = lambda command: None
    await client.close_session()
    assert await trail(nina[0]) == [
        ("login", "127.0.0.1 by password", "", "operator", ""),
        ("set_mode", "machine.mode", "manual", "auto", ""),
        ("change_setting", "dwell", "45s", "20s", ""),
        ("load_recipe", "machine.recipe", "", "quick", ""),
        ("load_recipe", "dwell", "45s", "5s", ""),
        ("load_recipe", "rinse", "true", "false", ""),
        ("start", "machine.state", "idle", "", "The tank is empty."),
        ("hold", "pb_up, pb_enable", "", "", ""),
        ("logout", "127.0.0.1", "", "", ""),
    ]


@pytest.mark.parametrize("inputs", [(), (0, 0, ""), (1001, 0, ""), (1, -1, ""), ("1", 0, ""), ([1], 0, "")])
async def test_a_malformed_question_to_the_trail_gets_the_standards_status(viewer, inputs):
    with pytest.raises(uaerrors.BadInvalidArgument if inputs else uaerrors.BadArgumentsMissing):
        await ask(viewer, "read_audit", *inputs)


async def test_off_loopback_a_client_needs_a_trusted_certificate(tmp_path, keys, monkeypatch):
    monkeypatch.setattr(server, "is_loopback", lambda address: False)
    trust, der = TrustList(tmp_path), keys.certificate.read_bytes()
    stranger = ensure_certificate(tmp_path / "stranger", "client", keys.application_uri)
    async with stand_in_controller(CATALOG, tmp_path) as controller:

        async def is_turned_away(keys):
            with pytest.raises(uaerrors.BadSecurityChecksFailed):
                await (await new_client(controller, keys, controller.operator)).connect()

        await is_turned_away(keys)
        assert [(entry.der, entry.trusted) for entry in trust.listed()] == [(der, False)]
        trust.add(der)
        await is_turned_away(stranger)
        async with await new_client(controller, keys, controller.operator) as client:
            assert await call(client, Verb.STOP) == (True, "")
            trust.remove(der)
            await controller.scan.wait_for_command(Verb.RELEASE)
        await is_turned_away(keys)
