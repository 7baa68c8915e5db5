"""Who may use the server: only a page that was opened at the printed address.

The token is the first part of every path. A cookie would also be sent to other users' servers on the same host.
"""

import secrets
from dataclasses import dataclass
from http import HTTPStatus

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self';"
        " base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Guard:
    app: ASGIApp
    port: int
    token: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        reason = self._why_refused(scope)
        app = PlainTextResponse(reason, HTTPStatus.FORBIDDEN) if reason else self.app
        await app(scope, receive, send_with_headers)

    def _why_refused(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        port = "" if self.port == 80 else f":{self.port}"  # browsers leave out the default port
        host = headers.get("host")
        if host not in (f"{LOOPBACK}{port}", f"localhost{port}"):
            return f"The Host header is not {LOOPBACK}{port}. Open the address that `trimsizer serve` printed."
        if headers.get("origin") not in (None, f"http://{host}"):
            return "The Origin header names another site, which may not use trimsizer."
        given = scope["path"].removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(given.encode(errors="replace"), self.token.encode()):
            return "The token is missing or out of date. Open the whole address that `trimsizer serve` printed."
        return None
