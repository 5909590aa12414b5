import asyncio
import signal
import socket
from dataclasses import replace

import pytest
from websockets.exceptions import ConnectionClosed

from softplc.certificates import ensure_certificate
from tests.scada.rig import HOIST, Controller, eventually, next_update, station_for, viewer_login
from tests.support.stand_in_scan import until


def logged(caplog, prefix="scada"):
    return [record.getMessage() for record in caplog.records if record.name.startswith(prefix)]


async def test_a_busy_port_raises_os_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(OSError, match="in use"):
        async with station_for([], tmp_path, port=taken.getsockname()[1]):
            pass


async def test_serving_leaves_the_signal_handlers_alone(tmp_path):
    before = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
    async with station_for([], tmp_path) as station:
        await station.is_ready()
        assert (signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)) == before


async def test_leaving_at_once_frees_the_port(tmp_path):
    async with station_for([], tmp_path) as first:
        pass
    async with station_for([], tmp_path, port=first.http.base_url.port) as second:
        assert await second.is_ready()


async def test_shutting_down_closes_open_sockets_and_leaves_no_task(controller, tmp_path, caplog):
    async with station_for([viewer_login(controller)], tmp_path) as station:
        await eventually(station.is_ready)
        await station.log_in(controller.operator)
        live = await station.socket()
        await next_update(live)
    with pytest.raises(ConnectionClosed):
        await next_update(live, lambda update: False)
    await controller.switch_off()
    await until(lambda: asyncio.all_tasks() == {asyncio.current_task()})
    assert logged(caplog, "") == []


async def test_it_serves_before_its_controller_and_the_link_survives_the_wait(controller, tmp_path):
    await controller.switch_off()
    async with station_for([viewer_login(controller)], tmp_path, controller.operator) as station:
        token = {"token": "a token/for+tests"}
        assert not await station.is_ready()
        assert (await station.http.post("/api/login/link", json=token)).status_code == 503
        await controller.switch_on()
        await eventually(station.is_ready)
        assert (await station.http.post("/api/login/link", json=token)).status_code == 200


async def test_an_outage_is_logged_once_and_values_and_commands_come_back(operator, controller, caplog):
    async with operator.socket() as live:
        await controller.switch_off()
        await next_update(live, lambda update: update["stale"])
        assert not await operator.is_ready()
        await until(lambda: logged(caplog))
        await controller.switch_on()
        await next_update(live, lambda update: not update["blocked"])
    assert (await operator.command("start"))["accepted"]
    lost, back = logged(caplog)
    assert lost.startswith("No values from") and back.endswith("live again")
    assert logged(caplog, "asyncua.client") == []


async def test_a_server_with_another_certificate_gets_no_login(controller, tmp_path):
    other = ensure_certificate(tmp_path, "other", "urn:other").certificate
    async with station_for(
        [replace(viewer_login(controller), server_certificate=other)], tmp_path
    ) as station:
        assert (await station.log_in(controller.operator)).status_code == 503
        assert not await station.is_ready()


async def test_a_refused_viewer_account_is_reported(controller, tmp_path, caplog):
    async with station_for([replace(viewer_login(controller), password="not his")], tmp_path):
        (message,) = await until(lambda: logged(caplog))
    assert "'victor' was refused" in message


async def test_each_plant_gets_its_own_commands_from_the_users_it_accepts(controller, tmp_path):
    async with (
        Controller(HOIST.model_copy(update={"name": "crane"}), tmp_path / "crane") as crane,
        station_for([viewer_login(controller), viewer_login(crane)], tmp_path) as station,
    ):
        await eventually(station.is_ready)
        await station.log_in(controller.operator)
        await station.command("start", plant="crane")
        await station.command("reset", plant="hoist")
        assert (crane.verbs(), controller.verbs()) == (["start"], ["reset"])

        crane.users.set_user(controller.operator.name, "operator")
        session = (await station.log_in(controller.operator)).json()
        assert [plant["name"] for plant in session["plants"]] == ["hoist"]
        assert (await station.http.post("/api/plants/crane/start")).status_code == 404
