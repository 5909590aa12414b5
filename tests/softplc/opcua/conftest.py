from contextlib import AsyncExitStack

import pytest
import pytest_asyncio

from softplc.catalog import HEARTBEAT
from softplc.certificates import ensure_certificate
from tests.softplc.opcua.rig import CATALOG, new_client, wait_for_status
from tests.support.stand_in_scan import stand_in_controller, until


@pytest.fixture(scope="session")
def keys(tmp_path_factory):
    return ensure_certificate(tmp_path_factory.mktemp("client"), "client", "urn:plantloop:test")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def shared(tmp_path_factory, keys):
    async with (
        stand_in_controller(CATALOG, tmp_path_factory.mktemp("state")) as controller,
        await new_client(controller, keys, controller.viewer) as viewer,
    ):
        yield controller, viewer


@pytest_asyncio.fixture(loop_scope="module")
async def controller(shared):
    """The module's server, over a scan that has just booted."""
    controller, viewer = shared
    scan = controller.scan
    scan.refusals, scan.unanswered = {}, set()
    await scan.reboot(CATALOG)
    await until(lambda: scan.connected)
    await wait_for_status(viewer, HEARTBEAT, "Good")
    scan.commands.clear()
    return controller


@pytest.fixture
def scan(controller):
    return controller.scan


@pytest.fixture
def viewer(shared, controller):
    return shared[1]


@pytest_asyncio.fixture(loop_scope="module")
async def connect(controller, keys):
    async with AsyncExitStack() as clients:

        async def connect(account, *options, **security):
            client = await new_client(controller, keys, account, *options, **security)
            return await clients.enter_async_context(client)

        yield connect


@pytest_asyncio.fixture(loop_scope="module")
async def operator(controller, connect):
    return await connect(controller.operator)
