"""Password checks, kept off the event loop that carries lease renewals."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from asyncua.ua.status_codes import StatusCodes

from softplc.users import Role, UserFile, UserFileError

MOST_WAITING = 32


class LoginRefused(Exception):
    """The client is told `status` only. The message is for the log."""

    def __init__(self, status: int, cause: str) -> None:
        super().__init__(cause)
        self.status = status


class PasswordChecker:
    """Checks one password at a time, so that any number of logins takes one core and one hash's memory."""

    def __init__(self, users: UserFile) -> None:
        self._users = users
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="login")
        self._waiting = 0

    async def role_of(self, name: str, password: str) -> Role:
        who = repr(name[:64])
        if self._waiting >= MOST_WAITING:
            raise LoginRefused(StatusCodes.BadServerTooBusy, f"{who} came when too many were waiting")
        self._waiting += 1
        try:
            role = await asyncio.wrap_future(self._thread.submit(self._users.verify, name, password))
        except UserFileError as error:
            raise LoginRefused(StatusCodes.BadUserAccessDenied, str(error)) from None
        finally:
            self._waiting -= 1
        if role is None:
            raise LoginRefused(StatusCodes.BadUserAccessDenied, f"wrong name or password for {who}")
        return role

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)
