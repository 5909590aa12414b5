"""The way to a simulator, when there is none and when it has gone."""

import json

from tests.scada.rig import HOIST, Controller, eventually, station_for, viewer_login


async def test_a_controller_that_was_given_no_simulator_offers_none(operator):
    async with operator.socket() as socket:
        assert json.loads(await socket.recv())["has_simulator"] is False
    assert (await operator.http.get("/api/plants/hoist/simulation")).status_code == 404
    answer = await operator.http.post("/api/plants/hoist/simulation/clear_fault", json={"name": "winch"})
    assert (answer.status_code, "no simulator" in answer.json()["detail"]) == (404, True)


async def test_a_simulator_that_has_gone_is_a_refusal_and_a_late_request_is_not_passed_on(tmp_path):
    async with (
        Controller(HOIST, tmp_path / "controller", tmp_path / "gone") as controller,
        station_for([viewer_login(controller)], tmp_path / "scada") as station,
    ):
        await eventually(station.is_ready)
        await station.log_in(controller.operator)
        assert (await station.http.get("/api/plants/hoist/simulation")).status_code == 503
        outcome = await station.command("simulation/clear_fault", name="winch")
        assert outcome == {"accepted": False, "reason": "The simulator does not answer."}
        late = await station.command("simulation/select", mode="auto", stamp={"stream": "old", "at_ms": 0})
        assert "late" in late["reason"]
