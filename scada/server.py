"""Runs scada inside the caller's event loop."""

import asyncio
import ipaddress
import logging
import socket
import time
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from pathlib import Path
from uuid import uuid4

import uvicorn
from starlette.types import ASGIApp

from scada.app import build_app
from scada.cancellation import end_task
from scada.connection import quieten_asyncua
from scada.feed import Feed
from scada.logins import ControllerLogin, OneTimeLogin
from scada.one_time_link import OneTimeLink
from scada.sessions import Sessions
from softplc.address_space import NAMESPACE
from softplc.certificates import ensure_certificate

_log = logging.getLogger(__name__)


@asynccontextmanager
async def serve_scada(
    *,
    controllers: Sequence[ControllerLogin],
    state_dir: Path,
    host: str,
    port: int,
    one_time_login: OneTimeLogin | None = None,
) -> AsyncIterator[str]:
    """Yields the base URL as soon as it listens, without waiting for the controllers.

    Port 0 picks a free one. A port that cannot be had raises OSError, and a damaged certificate of
    scada's own raises CertificateError.
    """
    async with AsyncExitStack() as stack:
        listener = stack.enter_context(_listen(host, port))
        address, port = listener.getsockname()[:2]
        url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        host_names = {"localhost", host}
        if not ipaddress.ip_address(address).is_loopback:
            host_names.add(socket.gethostname())
            _log.warning("%s is plain HTTP: passwords and commands cross the network unencrypted", url)

        quieten_asyncua()
        application_uri = f"{NAMESPACE}:scada:{uuid4()}"
        identity = await asyncio.to_thread(ensure_certificate, state_dir / "pki", "scada", application_uri)
        feeds: list[Feed] = []
        feeds.extend(Feed(login, identity, feeds) for login in controllers)
        sessions = Sessions(feeds)
        app = build_app(feeds, sessions, OneTimeLink(one_time_login, time.monotonic()), host_names)

        for job in (*(feed.run() for feed in feeds), sessions.sweep()):
            stack.push_async_callback(end_task, asyncio.create_task(job))
        stack.push_async_callback(sessions.log_out_everyone)
        await stack.enter_async_context(_serve_http(app, listener))
        yield url


def _listen(host: str, port: int) -> socket.socket:
    listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    # Inherited by each connection. asyncio sets it only on sockets that name their protocol, and
    # without it an answer in two writes waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class _EmbeddedServer(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals belong to the program that runs scada."""
        yield


@asynccontextmanager
async def _serve_http(app: ASGIApp, listener: socket.socket) -> AsyncIterator[None]:
    config = uvicorn.Config(
        app,
        lifespan="off",
        ws="websockets-sansio",
        ws_max_size=1024,
        ws_per_message_deflate=False,
        proxy_headers=False,
        server_header=False,
        log_config=None,
        log_level="error",
        access_log=False,
        timeout_graceful_shutdown=1,
    )
    server = _EmbeddedServer(config)
    serving = asyncio.create_task(server.serve([listener]))
    try:
        yield
    finally:
        server.should_exit = True
        await serving
