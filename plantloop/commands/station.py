"""plantloop scada"""

import re
from pathlib import Path

from plantloop.exits import UsageError
from plantloop.login_file import read_login
from plantloop.ports import require_ports
from plantloop.processes.supervisor import Supervisor, supervise
from plantloop.state import default_state

_HOST_NAME = re.compile(r"[\w-]{1,63}(\.[\w-]{1,63})*", re.ASCII)


def run_station(
    login_files: list[Path],
    state: Path | None,
    host: str,
    port: int,
    certificate: Path | None,
    key: Path | None,
    names: list[str],
) -> None:
    if (certificate is None) != (key is None):
        raise UsageError("--certificate and --key go together.")
    for name in names:
        if not _HOST_NAME.fullmatch(name):
            raise UsageError(
                f"--name: {name!r} is not a host name or an IPv4 address, such as hmi.plant.example."
            )
    logins = [read_login(path) for path in login_files]
    for path, login in zip(login_files, logins, strict=True):
        if not login.certificate.is_file():
            raise UsageError(
                f"{path} names the certificate {login.certificate}. Copy that from the controller too."
            )
    require_ports(host, [("--hmi-port", port)])

    async def job(supervisor: Supervisor) -> None:
        scada = await supervisor.spawn("scada")
        controllers = [login.model_dump() for login in logins]
        url = await scada.start(
            controllers=controllers,
            state=state or default_state("scada"),
            host=host,
            port=port,
            https=[certificate, key] if certificate else None,
            names=names,
        )
        print(f"The operator page is at {url}", flush=True)
        await supervisor.until_one_ends()

    supervise(job)
