"""Finds the session and the plant that a request is for."""

from typing import Annotated

from fastapi import Depends, HTTPException
from starlette.requests import HTTPConnection

from scada.desk import Desk
from scada.sessions import Session, Sessions


def cookie_name(connection: HTTPConnection) -> str:
    # A browser shares cookies between the ports of a host.
    return f"plantloop_{connection.url.port or 80}"


def sessions_of(connection: HTTPConnection) -> Sessions:
    sessions: Sessions = connection.app.state.sessions
    return sessions


def find_session(connection: HTTPConnection) -> Session | None:
    return sessions_of(connection).find(connection.cookies.get(cookie_name(connection), ""))


async def _require_session(connection: HTTPConnection) -> Session:
    session = find_session(connection)
    if session is None:
        raise HTTPException(401, "Log in first.")
    return session


LoggedIn = Annotated[Session, Depends(_require_session)]


async def _require_desk(plant: str, session: LoggedIn) -> Desk:
    desk = session.desk(plant)
    if desk is None:
        raise HTTPException(404, "No such plant is open to you.")
    return desk


AtDesk = Annotated[Desk, Depends(_require_desk)]
