"""scada-login.json: all that scada needs to read one controller, in a file that can be copied to its host."""

import os
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from iec61131 import CompileError, read_source
from plantloop.exits import UsageError
from softplc.private_files import write_private

LOGIN_FILE = "scada-login.json"
SCADA_USER = "scada"


class LoginFile(BaseModel):
    format: Literal[1]
    url: str
    certificate: Path
    """The controller's certificate. A relative path starts at this file's folder."""
    user: str
    password: str


def write_login(path: Path, url: str, certificate: Path, password: str) -> None:
    relative = Path(os.path.relpath(certificate, path.parent))
    login = LoginFile(format=1, url=url, certificate=relative, user=SCADA_USER, password=password)
    write_private(path, login.model_dump_json(indent=2).encode() + b"\n")


def read_login(path: Path) -> LoginFile:
    try:
        login = LoginFile.model_validate_json(read_source(path).text)
    except CompileError as error:
        problem = error.diagnostics[0].message
    except ValidationError as error:
        first = error.errors()[0]
        problem = ": ".join([*map(str, first["loc"]), first["msg"]])
    else:
        login.certificate = path.parent / login.certificate
        return login
    raise UsageError(f"{path} is not a {LOGIN_FILE} as `plantloop run` writes it: {problem}.")
