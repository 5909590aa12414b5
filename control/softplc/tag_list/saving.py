"""Replaces a user's file in one step."""

import errno
import os
import stat
from pathlib import Path

from softplc.private_files import write_private


def save(path: Path, data: bytes) -> None:
    """The file is left whole or as it was. It keeps its permissions, and a link to it stays a link."""
    target = path.resolve()
    if target.exists():
        mode = stat.S_IMODE(target.stat().st_mode)
        if not mode & stat.S_IWUSR:
            raise PermissionError(errno.EACCES, "the file is read-only", str(path))
    else:
        umask = os.umask(0o077)
        os.umask(umask)
        mode = 0o666 & ~umask
    write_private(target, data)
    target.chmod(mode)
