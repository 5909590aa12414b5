"""State folders: where a command keeps users, certificates and addresses."""

import contextlib
import fcntl
import os
from collections.abc import Iterator
from pathlib import Path

from plantloop.exits import UsageError


def default_state(name: str) -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state") / "plantloop" / name


@contextlib.contextmanager
def claimed(folder: Path) -> Iterator[Path]:
    """Creates the folder, for its owner only, and keeps a second command out of it."""
    with contextlib.ExitStack() as stack:
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = stack.enter_context((folder / "lock").open("w"))
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UsageError(f"Another plantloop is using {folder}. Stop it, or change --state.") from None
        except OSError as error:
            raise UsageError(f"{folder} can't hold the state: {error.strerror}. Change --state.") from None
        yield folder.resolve()
