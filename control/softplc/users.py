"""The controller's users: their roles, and their passwords as argon2 hashes in one private file."""

import json
import re
import secrets
from enum import StrEnum
from pathlib import Path

import argon2
from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from softplc.private_files import locked, write_private

_FORMAT = 1
_NAME = re.compile(r"\w[\w.@-]{0,63}")
_SHORTEST_PASSWORD = 8

# One lane, so that a login takes one core and leaves the others to the scan. Each hash records its own
# parameters, so raising these keeps existing files valid.
_HASHER = argon2.PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


class Role(StrEnum):
    VIEWER = "viewer"
    OPERATOR = "operator"
    ENGINEER = "engineer"

    @property
    def may_command(self) -> bool:
        return self in (Role.OPERATOR, Role.ENGINEER)


class UserFileError(Exception):
    """The user file cannot be read or changed as asked. The message names the file and the cause."""


class _Account(BaseModel):
    # A key that this release does not know might be one that restricts the user.
    model_config = ConfigDict(extra="forbid")

    role: Role
    password_hash: str

    @field_validator("password_hash")
    @classmethod
    def _is_argon2(cls, text: str) -> str:
        try:
            argon2.extract_parameters(text)
        except argon2.exceptions.InvalidHashError:
            raise ValueError("not an argon2 hash") from None
        return text


class _Content(BaseModel):
    model_config = ConfigDict(extra="forbid")

    format: int
    users: dict[str, _Account]


class UserFile:
    """Reads the file afresh at every call. A file that does not exist holds no users."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def names(self) -> list[str]:
        return sorted(self._read().users)

    def set_user(self, name: str, role: Role) -> str:
        """Create or replace a user with a new random password, and return that."""
        password = secrets.token_urlsafe(18)
        self.set_password(name, role, password)
        return password

    def set_password(self, name: str, role: Role, password: str) -> None:
        """Create or replace a user."""
        if not _NAME.fullmatch(name):
            raise UserFileError(
                f"{self.path}: {name!r} cannot be a user name. Use up to 64 letters, digits and . _ @ -"
            )
        if len(password) < _SHORTEST_PASSWORD:
            raise UserFileError(f"{self.path}: a password needs at least {_SHORTEST_PASSWORD} characters")
        account = _Account(role=role, password_hash=_HASHER.hash(password))
        try:
            with locked(self.path.parent):
                content = self._read()
                content.users[name] = account
                write_private(self.path, content.model_dump_json(indent=2).encode() + b"\n")
        except OSError as error:
            raise UserFileError(f"{self.path} cannot be written: {error.strerror}") from error

    def verify(self, name: str, password: str) -> Role | None:
        """The user's role, or None for a wrong name or password. Slow by design: keep it off event loops."""
        account = self._read().users.get(name)
        if account is None:
            # Takes as long as a real check, so that the delay does not tell which names exist.
            _HASHER.hash(password)
            return None
        try:
            _HASHER.verify(account.password_hash, password)
        except argon2.exceptions.VerifyMismatchError:
            return None
        except (argon2.exceptions.VerificationError, ValueError) as error:
            raise UserFileError(f"{self.path} is damaged: users.{name}.password_hash: {error}") from None
        return account.role

    def _read(self) -> _Content:
        try:
            document = json.loads(self.path.read_bytes())
        except FileNotFoundError:
            return _Content(format=_FORMAT, users={})
        except OSError as error:
            raise UserFileError(f"{self.path} cannot be read: {error.strerror}") from error
        except ValueError as error:
            raise UserFileError(f"{self.path} is damaged: it is not JSON ({error})") from None

        found = document.get("format") if isinstance(document, dict) else None
        if isinstance(found, int) and found > _FORMAT:
            raise UserFileError(
                f"{self.path} has format {found}, from a newer Plantloop. This one reads format {_FORMAT}."
            )
        if found != _FORMAT:
            raise UserFileError(f'{self.path} is damaged: it lacks "format": {_FORMAT}')
        try:
            return _Content.model_validate(document)
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, first["loc"]))
            raise UserFileError(f"{self.path} is damaged: {place}: {first['msg']}") from None
