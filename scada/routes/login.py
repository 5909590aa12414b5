"""Logging in and out."""

import time

from fastapi import APIRouter, HTTPException, Request, Response

from scada.connection import LoginRefused
from scada.messages import Credentials, LinkToken, PlantEntry, SessionInfo
from scada.one_time_link import LinkRefused, OneTimeLink
from scada.routes.access import LoggedIn, cookie_name, sessions_of
from scada.sessions import NoController, Session

router = APIRouter(prefix="/api", tags=["login"])


@router.post("/login")
async def log_in(credentials: Credentials, request: Request, response: Response) -> SessionInfo:
    """Sets the session cookie. 401: the controller refuses the login. 503: no controller answers."""
    return await _begin_session(credentials.user, credentials.password, request, response)


@router.post("/login/link")
async def log_in_by_link(body: LinkToken, request: Request, response: Response) -> SessionInfo:
    """Logs in with the token of a one-time link."""
    link: OneTimeLink = request.app.state.link
    try:
        with link.redeem(body.token, time.monotonic()) as login:
            return await _begin_session(login.user, login.password, request, response)
    except LinkRefused as refusal:
        raise HTTPException(401, str(refusal)) from None


@router.get("/session")
async def read_session(session: LoggedIn) -> SessionInfo:
    """The user, and the plants whose controllers accept that user."""
    return _describe(session)


@router.post("/logout", status_code=204)
async def log_out(session: LoggedIn, request: Request, response: Response) -> None:
    await sessions_of(request).log_out(session.cookie)
    response.delete_cookie(cookie_name(request), httponly=True, samesite="strict")


async def _begin_session(user: str, password: str, request: Request, response: Response) -> SessionInfo:
    sessions = sessions_of(request)
    try:
        session = await sessions.log_in(user, password)
    except LoginRefused:
        raise HTTPException(401, "The controller refused this user and password.") from None
    except NoController:
        raise HTTPException(503, "The controller does not answer, so it cannot check the login.") from None
    await sessions.log_out(request.cookies.get(cookie_name(request), ""))
    response.set_cookie(cookie_name(request), session.cookie, httponly=True, samesite="strict")
    return _describe(session)


def _describe(session: Session) -> SessionInfo:
    catalogs = [desk.live.description.catalog for desk in session.open_desks if desk.live.description]
    plants = [PlantEntry(name=catalog.name, title=catalog.title) for catalog in catalogs]
    return SessionInfo(user=session.user, plants=plants)
