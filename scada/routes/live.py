"""The WebSocket that carries a plant's values to a page. Nothing comes the other way."""

import asyncio
import time
from contextlib import suppress

from fastapi import APIRouter, HTTPException, WebSocket, WebSocketDisconnect
from starlette.status import WS_1008_POLICY_VIOLATION

from scada.desk import Desk, now_ms
from scada.messages import Stamp, Update
from scada.routes.access import require_session, sessions_of
from scada.sessions import Session

_QUIET_S = 0.2
"""An update goes out at least this often, so that the page can tell silence from calm."""

router = APIRouter()


@router.websocket("/api/plants/{plant}/live")
async def live(socket: WebSocket, plant: str) -> None:
    try:
        session = await require_session(socket)
    except HTTPException:
        session = None
    desk = session.desk(plant) if session else None
    if session is None or desk is None:
        await socket.close(WS_1008_POLICY_VIOLATION)
        return
    await socket.accept()
    async with desk.open_stream(plant) as stream, asyncio.TaskGroup() as tasks:
        sender = tasks.create_task(_send_updates(socket, session, desk, stream))
        while (await socket.receive())["type"] != "websocket.disconnect":
            pass
        sender.cancel()


async def _send_updates(socket: WebSocket, session: Session, desk: Desk, stream: str) -> None:
    live = desk.live
    described = None
    with live.watch() as watcher, suppress(WebSocketDisconnect):
        while sessions_of(socket).find(session.cookie) and desk.commands.accepted:
            if live.description is not None and live.description is not described:
                described = live.description
                watcher.changed = set(live.values)
                await socket.send_text(described.model_dump_json())
                continue
            update = Update(
                stamp=Stamp(stream=stream, at_ms=now_ms()),
                stale=live.is_stale(time.monotonic()),
                blocked=desk.blocked,
                values={name: live.values[name] for name in watcher.changed},
            )
            watcher.changed.clear()
            watcher.woken.clear()
            await socket.send_text(update.model_dump_json())
            with suppress(TimeoutError):
                async with asyncio.timeout(_QUIET_S):
                    await watcher.woken.wait()
        await socket.close(WS_1008_POLICY_VIOLATION, "The login has ended.")
