import json

from scada.desk import STAMP_LIFE_MS
from softplc.catalog import Quality
from tests.scada.rig import HOIST, next_update
from tests.support.stand_in_scan import until

ACCEPTED = {"accepted": True, "reason": ""}


async def test_each_route_reaches_the_scan_and_brings_back_its_answer(operator, controller):
    tags = ("pb_enable", "pb_lift")
    assert await operator.command("set_mode", mode="test") == ACCEPTED
    for verb in ("start", "stop", "reset", "emergency_stop"):
        assert await operator.command(verb) == ACCEPTED
    for verb in ("hold", "renew", "release"):
        assert await operator.command(verb, tags=tags) == ACCEPTED
    assert [(command.verb, command.arguments) for command in controller.scan.commands] == [
        ("set_mode", ("test",)),
        *((verb, ()) for verb in ("start", "stop", "reset", "emergency_stop")),
        *((verb, tags) for verb in ("hold", "renew", "release")),
    ]
    controller.scan.refusals["start"] = "The gate is open."
    assert await operator.command("start") == {"accepted": False, "reason": "The gate is open."}


async def test_a_malformed_argument_does_not_cost_the_session(operator):
    assert not (await operator.command("set_mode", mode="au\nto"))["accepted"]
    assert await operator.command("start") == ACCEPTED


async def test_a_bad_value_blocks_all_but_the_stops_until_it_is_good(operator, controller):
    async with operator.socket() as live:
        controller.scan.set_quality("height", Quality.SENSOR_FAILURE)
        await next_update(live, lambda update: update["values"].get("height", 0) is None)
        assert "Hook height" in (await operator.command("start"))["reason"]
        await operator.command("hold", tags=["pb_lift"])
        await operator.command("stop")
        await operator.command("emergency_stop")
        controller.scan.publish({"height": 1.5})
        await next_update(live, lambda update: not update["blocked"])
        await operator.command("reset")
    assert controller.verbs() == ["stop", "emergency_stop", "reset"]


async def test_a_command_from_an_old_or_closed_view_is_refused_unless_it_stops(operator, controller):
    async with operator.socket() as live:
        old = (await next_update(live))["stamp"]
        fresh = await next_update(
            live, lambda update: update["stamp"]["at_ms"] > old["at_ms"] + STAMP_LIFE_MS
        )
        assert await operator.command("reset", stamp=fresh["stamp"]) == ACCEPTED
        assert "late" in (await operator.command("start", stamp=old))["reason"]
        assert "late" in (await operator.command("start", stamp=fresh["stamp"] | {"stream": "x"}))["reason"]
        assert await operator.command("stop", stamp=old) == ACCEPTED
    assert controller.verbs() == ["reset", "stop"]


async def test_a_closed_socket_releases_its_own_buttons_and_scada_never_renews(operator, controller):
    async with operator.socket() as holder:
        async with operator.socket():
            pass
        stamp = (await next_update(holder))["stamp"]
        await operator.command("hold", tags=["pb_lift"], stamp=stamp)
        await next_update(holder, lambda update: update["stamp"]["at_ms"] > stamp["at_ms"] + 600)
        assert controller.verbs() == ["hold"]
    await until(lambda: controller.verbs() == ["hold", "release"])
    assert controller.scan.commands[-1].arguments == ("pb_lift",)


async def test_a_stop_does_not_wait_for_the_session_to_come_back_by_itself(operator, controller):
    await controller.switch_off()
    await controller.switch_on()
    assert await operator.command("emergency_stop") == ACCEPTED
    assert controller.verbs() == ["emergency_stop"]


async def test_a_start_given_during_an_outage_is_never_delivered(operator, controller):
    async with operator.socket() as live:
        await controller.switch_off()
        assert not (await operator.command("start"))["accepted"]
        await next_update(live, lambda update: update["blocked"])
        await controller.switch_on()
        await next_update(live, lambda update: not update["blocked"])
    await operator.command("reset")
    assert controller.verbs() == ["reset"]


async def test_a_new_catalog_reaches_open_sockets_without_its_raw_mimic(operator, controller):
    async with operator.socket() as live:
        await next_update(live)
        await controller.scan.reboot(HOIST.model_copy(update={"title": "Pallet hoist", "mimic": "<svg>"}))
        while (message := json.loads(await live.recv()))["type"] != "description":
            pass
        assert (message["catalog"]["title"], message["catalog"]["mimic"]) == ("Pallet hoist", "")
        assert "not well-formed" in message["mimic_problem"]
        await next_update(live, lambda update: not update["blocked"])
