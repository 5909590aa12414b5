"""Keeps other web sites away from the machine, on HTTP and on WebSockets alike."""

import ipaddress
import re
from collections.abc import Collection

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

_BODY_LIMIT_BYTES = 16 * 1024
_HOST = re.compile(r"(?:\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9_.-]+))(?::(?P<port>[0-9]{1,5}))?")
_RESPONSE_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class RequestGuard:
    def __init__(self, app: ASGIApp, host_names: Collection[str]) -> None:
        """Beside `host_names` any IP address is a good Host, since DNS rebinding needs a name."""
        self._app = app
        self._host_names = {name.lower() for name in host_names}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_RESPONSE_HEADERS)
            await send(message)

        answer = self._app
        if refusal := self._refusal(Headers(scope=scope), scope["scheme"].replace("ws", "http")):
            status, reason = refusal
            answer = JSONResponse({"detail": reason}, status) if scope["type"] == "http" else WebSocketClose()
        await answer(scope, receive, send_with_headers)

    def _refusal(self, headers: Headers, scheme: str) -> tuple[int, str] | None:
        host = headers.get("host", "").lower()
        if not self._is_ours(host):
            return (
                400,
                "This server does not answer to that host name. Use its IP address, or give scada --name.",
            )
        # A browser names the origin of every POST and WebSocket. A script names none.
        if headers.get("origin", f"{scheme}://{host}").lower() != f"{scheme}://{host}":
            return 403, "Requests from another origin are refused."
        if "transfer-encoding" in headers:
            return 411, "A request must state its length."
        if int(headers.get("content-length", 0)) > _BODY_LIMIT_BYTES:
            return 413, "The request is too large."
        return None

    def _is_ours(self, host: str) -> bool:
        parts = _HOST.fullmatch(host)
        if parts is None or int(parts["port"] or 0) > 65535:
            return False
        try:
            ipaddress.ip_address(parts["v6"] or parts["name"])
        except ValueError:
            return parts["name"] in self._host_names
        return True
