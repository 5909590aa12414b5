"""Alarms from the scan to the WebSocket, and requests from HTTP to the journal and the audit trail."""

import json

from softplc.audit import AUDIT_FILE, read_entries
from softplc.catalog import Quality
from tests.scada.rig import eventually, next_update

ROUTES = "/api/plants/hoist/alarms"
ACCEPTED = {"accepted": True, "reason": ""}


async def post(station, route, **body):
    return (await station.http.post(f"{ROUTES}/{route}", json=body)).raise_for_status().json()


async def get(station, route, **query):
    return (await station.http.get(f"{ROUTES}/{route}", params=query)).raise_for_status().json()


def states(listed):
    return {alarm["name"]: alarm["state"] for alarm in listed["alarms"]}


async def pushed(live, expected):
    def matches(update):
        text = update["values"].get("machine.alarm_list")
        return text and states(json.loads(text)) == expected

    return json.loads((await next_update(live, matches))["values"]["machine.alarm_list"])


async def listed(station, expected):
    async def matches():
        response = await station.http.get(ROUTES)
        return response.is_success and states(response.json()) == expected and response.json()

    return await eventually(matches)


async def test_an_alarm_is_raised_acknowledged_in_local_with_bad_values_and_cleared(operator, controller):
    async with operator.socket() as live:
        await pushed(live, {})
        controller.scan.publish(
            {"machine.remote": False, "alarms.slack": True, "height": 0.0}, {"height": Quality.LOST}
        )
        await pushed(live, {"slack": "unacknowledged"})
        assert await post(operator, "acknowledge", alarm="slack", comment="Rope\ntaken up") == ACCEPTED
        (alarm,) = (await pushed(live, {"slack": "acknowledged"}))["alarms"]
        assert (alarm["user"], alarm["comment"]) == ("olga", "Rope taken up")
        controller.scan.publish({"alarms.slack": False})
        await pushed(live, {})

        for on in (True, False):
            controller.scan.publish({"alarms.slack": on, "alarms.overload": True})
        await pushed(live, {"slack": "returned", "overload": "unacknowledged"})
        assert await post(operator, "acknowledge_all") == ACCEPTED
        await pushed(live, {"overload": "acknowledged"})
    assert controller.verbs() == []

    entries = (await get(operator, "journal", alarm="slack"))["entries"]
    assert [entry["event"] for entry in reversed(entries)] == [
        *("raised", "acknowledged", "cleared"),
        *("raised", "cleared", "acknowledged"),
    ]
    assert (await get(operator, "journal", before=entries[-2]["id"]))["entries"] == entries[-1:]
    assert (await get(operator, "statistics", hours=1))["most_frequent"] == [
        {"alarm": "slack", "count": 2},
        {"alarm": "overload", "count": 1},
    ]


async def test_acknowledgements_and_shelving_outlast_a_restart_and_a_shelving_runs_out(operator, controller):
    controller.scan.publish({"alarms.overload": True})
    await listed(operator, {"overload": "unacknowledged"})
    assert await post(operator, "acknowledge", alarm="overload") == ACCEPTED
    assert await post(operator, "shelve", alarm="slack", seconds=3600, comment="New rope") == ACCEPTED
    before = await listed(operator, {"overload": "acknowledged", "slack": "shelved"})

    await controller.switch_off()
    await eventually(lambda: is_unavailable(operator))
    assert not (await post(operator, "unshelve", alarm="slack"))["accepted"]
    await controller.switch_on()
    # The new scan starts with no alarm. One that had lost its acknowledgement would now be `returned`.
    assert (await listed(operator, {"slack": "shelved"}))["alarms"] == before["alarms"][1:]

    controller.scan.publish({"alarms.slack": True})
    await eventually(lambda: is_accepted(operator, "shelve", alarm="slack", seconds=1))
    await listed(operator, {"slack": "unacknowledged"})


async def is_unavailable(station):
    return (await station.http.get(ROUTES)).status_code == 503


async def is_accepted(station, route, **body):
    return (await post(station, route, **body))["accepted"]


async def test_each_role_may_do_its_part_and_the_audit_trail_has_every_request(station, controller):
    controller.scan.publish({"alarms.slack": True})
    body = {"alarm": "slack", "comment": "why", "seconds": 60}
    operating = ["acknowledge", "acknowledge_all", "shelve", "unshelve"]
    engineering = ["remove_from_service", "return_to_service"]
    for account, allowed in [
        (controller.viewer, []),
        (controller.operator, operating),
        (controller.engineer, operating + engineering),
    ]:
        (await station.log_in(account)).raise_for_status()
        await listed(station, {"slack": "unacknowledged"})
        assert [
            each for each in operating + engineering if await is_accepted(station, each, **body)
        ] == allowed
        assert (await get(station, "journal"))["entries"] and (await get(station, "statistics"))["count"]

    await controller.switch_off()
    trail = read_entries(controller.state_dir / AUDIT_FILE, user="olga")
    rows = [(row.action, row.old, row.new, bool(row.refusal)) for row in trail if row.subject == "slack"]
    assert rows[::-1] == [
        ("acknowledge", "unacknowledged", "acknowledged: why", False),
        ("shelve", "acknowledged", "shelved for 60 s: why", False),
        ("unshelve", "shelved", "unacknowledged: why", False),
        ("remove_from_service", "", "", True),
        ("return_to_service", "", "", True),
    ]


async def test_bad_requests_are_told_why(operator):
    assert "Did you mean 'slack'" in (await post(operator, "acknowledge", alarm="slak"))["reason"]
    assert "480 min" in (await post(operator, "shelve", alarm="slack", seconds=9 * 3600))["reason"]
    late = {"stream": "long gone", "at_ms": 0}
    assert "late" in (await post(operator, "shelve", alarm="slack", seconds=60, stamp=late))["reason"]
    for response in [
        await operator.http.post(f"{ROUTES}/acknowledge", json={"alarm": "slack", "comment": "x" * 257}),
        await operator.http.get(f"{ROUTES}/journal?limit=0"),
        await operator.http.get(f"{ROUTES}/statistics?hours=nan"),
    ]:
        assert response.status_code == 422
    assert (await get(operator, "journal"))["entries"] == []
