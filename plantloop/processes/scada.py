"""scada's process."""

import contextlib
from collections.abc import AsyncIterator, Sequence
from pathlib import Path

from plantloop.exits import CommandError, UsageError
from plantloop.ports import port_problem
from scada.https import HttpsFiles
from scada.logins import ControllerLogin, OneTimeLogin
from scada.server import serve_scada
from softplc.certificates import CertificateError


@contextlib.asynccontextmanager
async def serve(
    controllers: list[dict[str, str]],
    state: str,
    host: str,
    port: int,
    one_time: dict[str, str] | None = None,
    https: list[str] | None = None,
    names: Sequence[str] = (),
) -> AsyncIterator[str]:
    """Yields the page's URL."""
    logins = [
        ControllerLogin(login["url"], Path(login["certificate"]), login["user"], login["password"])
        for login in controllers
    ]
    try:
        async with serve_scada(
            controllers=logins,
            state_dir=Path(state),
            host=host,
            port=port,
            one_time_login=OneTimeLogin(**one_time) if one_time else None,
            https=HttpsFiles(*map(Path, https)) if https else None,
            names=names,
        ) as url:
            yield url
    except OSError as error:
        raise UsageError(port_problem("--hmi-port", host, port, error)) from None
    except CertificateError as error:
        raise CommandError(str(error)) from None
