"""Keeps the app its user's alone: every request needs the token, our own Host, and no other Origin."""

import secrets
from dataclasses import dataclass, field

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_DEFAULT_PORT = 80  # browsers leave it out of Host and Origin
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _secret() -> str:
    return secrets.token_urlsafe(24)


@dataclass
class AccessKeys:
    """No cookie holds the token, as a browser sends cookies to every port of a host."""

    port: int
    token: str = field(default_factory=_secret)
    launch: str | None = field(default_factory=_secret)  # good once: a browser's command line shows to other users

    @property
    def address(self) -> str:
        return f"http://127.0.0.1:{self.port}/?token={self.token}"

    @property
    def launch_address(self) -> str:
        return f"http://127.0.0.1:{self.port}/?launch={self.launch}"


def _matches(given: str | None, secret: str | None) -> bool:
    return given is not None and secret is not None and secrets.compare_digest(given.encode(), secret.encode())


@dataclass
class Guard:
    app: ASGIApp
    keys: AccessKeys

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":  # the app has no sockets
            return await send({"type": "websocket.close", "code": 1008})

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        return await self._answering(HTTPConnection(scope))(scope, receive, with_headers)

    def _answering(self, request: HTTPConnection) -> ASGIApp:
        if self._is_ours(request.headers.getlist("host"), request.headers.getlist("origin")):
            if _matches(request.query_params.get("token"), self.keys.token):
                return self.app
            if _matches(request.query_params.get("launch"), self.keys.launch):
                self.keys.launch = None
                return RedirectResponse(f"/?token={self.keys.token}")
        return PlainTextResponse("Refused. Open the whole address that fugunc explore printed.", 403)

    def _is_ours(self, hosts: list[str], origins: list[str]) -> bool:
        """Whether there is one Host, which is ours, and at most one Origin, which is the same."""
        if len(hosts) != 1 or len(origins) > 1:
            return False
        for name in ("127.0.0.1", "localhost"):
            spellings = [f"{name}:{self.keys.port}"]
            if self.keys.port == _DEFAULT_PORT:
                spellings.append(name)
            if hosts[0] in spellings:
                return not origins or origins[0] in [f"http://{spelling}" for spelling in spellings]
        return False
