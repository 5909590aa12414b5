import pytest

from tests.scada.rig import HOIST, Controller, eventually, station_for, viewer_login


@pytest.fixture
async def controller(tmp_path):
    async with Controller(HOIST, tmp_path / "controller") as controller:
        yield controller


@pytest.fixture
async def station(controller, tmp_path):
    async with station_for([viewer_login(controller)], tmp_path / "scada", controller.operator) as station:
        await eventually(station.is_ready)
        yield station


@pytest.fixture
async def operator(station, controller):
    """The station, logged in."""
    (await station.log_in(controller.operator)).raise_for_status()
    return station
