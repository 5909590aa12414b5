import asyncio
import errno
import socket
from types import SimpleNamespace
from urllib.parse import urlparse

import pytest

from softplc.address_space import Verb
from softplc.catalog import Point
from softplc.certificates import CertificateError, server_certificate_path
from softplc.link.client import LinkClient, LinkError
from softplc.opcua.server import serve_opcua
from softplc.private_files import write_private
from softplc.users import Role, UserFile, UserFileError
from tests.softplc.opcua.rig import CATALOG, Watch, call, new_client
from tests.support.stand_in_scan import stand_in_controller, stand_in_scan, until


def serve(state_dir, link_path=None, port=0):
    return serve_opcua(
        link_path=link_path or state_dir / "link", state_dir=state_dir, host="127.0.0.1", port=port
    )


async def test_a_busy_port_is_reported_without_waiting_for_a_scan(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(OSError) as error:
        await serve(tmp_path, port=taken.getsockname()[1]).__aenter__()
    assert error.value.errno == errno.EADDRINUSE


@pytest.mark.parametrize(
    ("name", "error"), [("users.json", UserFileError), ("pki/server.der", CertificateError)]
)
async def test_a_damaged_file_is_reported_without_waiting_for_a_scan(tmp_path, name, error):
    write_private(tmp_path / name, b"junk")
    with pytest.raises(error, match=f"{name} is damaged"):
        await serve(tmp_path).__aenter__()


async def test_a_tag_that_takes_a_reserved_name_is_reported(tmp_path):
    clash = Point(name="alarms", kind="memory", type="BOOL", label="")
    async with stand_in_scan(CATALOG.model_copy(update={"points": (clash,)})) as scan:
        with pytest.raises(LinkError, match=r"two nodes would be named 'tank\.alarms'"):
            await serve(tmp_path, scan.path).__aenter__()


async def test_the_server_waits_for_a_scan_that_starts_later(tmp_path, monkeypatch):
    waiting, wait_for_scan = asyncio.Event(), LinkClient.wait_for_scan

    async def announce_and_wait(link):
        waiting.set()
        await wait_for_scan(link)

    monkeypatch.setattr(LinkClient, "wait_for_scan", announce_and_wait)
    async with stand_in_scan(CATALOG) as scan:
        scan.drop()

        async def start_scan():
            await waiting.wait()
            await scan.listen()

        starting = asyncio.create_task(start_scan())
        async with serve(tmp_path, scan.path):
            assert starting.done()
            assert scan.connected


async def test_stopping_releases_leases_and_leaves_nothing_running(tmp_path, keys):
    users = UserFile(tmp_path / "users.json")
    account = ("olga", users.set_user("olga", Role.OPERATOR))
    async with stand_in_scan(CATALOG) as scan:
        before = asyncio.all_tasks()
        async with serve(tmp_path, scan.path) as url:
            server = SimpleNamespace(url=url, certificate=server_certificate_path(tmp_path))
            client = await new_client(server, keys, account)
            await client.connect()
            await Watch.start(client, "pump")
            await call(client, Verb.HOLD, ["pb_up"])
        release = await scan.wait_for_command(Verb.RELEASE)
        assert release.session == scan.commands[0].session
        await client.disconnect()
        await until(lambda: asyncio.all_tasks() == before)


async def test_a_restart_keeps_the_port_the_certificate_and_the_application_uri(tmp_path, keys):
    port, identities = 0, []
    for _ in range(2):
        async with (
            stand_in_controller(CATALOG, tmp_path, port=port) as controller,
            await new_client(controller, keys, controller.viewer) as client,
        ):
            port = urlparse(controller.url).port
            (endpoint, *_) = await client.get_endpoints()
            assert endpoint.Server.ApplicationUri.encode() in endpoint.ServerCertificate
            identities.append((controller.url, endpoint.ServerCertificate))
    assert identities[0] == identities[1]
