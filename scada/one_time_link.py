"""Decides whether a one-time link still logs in."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

from scada.logins import OneTimeLogin

LIFETIME_S = 15 * 60


class LinkRefused(Exception):
    """Its text is for the person who opened the link."""


class OneTimeLink:
    def __init__(self, login: OneTimeLogin | None, now_s: float) -> None:
        self._login = login
        self._expires_s = now_s + LIFETIME_S
        self._used = False

    @contextmanager
    def redeem(self, token: str, now_s: float) -> Iterator[OneTimeLogin]:
        """Uses the link up, unless the block raises: a controller that is still starting must not cost it."""
        if self._login is None or not secrets.compare_digest(
            token.encode(errors="replace"), self._login.token.encode()
        ):
            raise LinkRefused("This link is not valid. Log in with a user and a password.")
        if self._used:
            raise LinkRefused("This link has already been used. Log in with a user and a password.")
        if now_s > self._expires_s:
            raise LinkRefused("This link has expired. Log in with a user and a password.")
        self._used = True
        try:
            yield self._login
        except BaseException:
            self._used = False
            raise
