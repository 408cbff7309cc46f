"""Letting in only the reviewer's own browser tab. Other users of the machine, and other sites, can reach loopback."""

import secrets

from starlette.middleware.base import BaseHTTPMiddleware, RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp

_LARGEST_REQUEST = 64 << 10
HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard(BaseHTTPMiddleware):
    """The token is in every address, and in no cookie: a browser sends its cookies to every port of a host."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        super().__init__(app)
        self._hosts, self._token = (f"127.0.0.1:{port}", f"localhost:{port}"), token.encode()

    async def dispatch(self, request: Request, call_next: RequestResponseEndpoint) -> Response:
        response = self._refusal(request) or await call_next(request)
        response.headers.update(HEADERS)
        return response

    def _refusal(self, request: Request) -> Response | None:
        host, length = request.headers.get("host"), request.headers.get("content-length", "")
        if host not in self._hosts:
            return PlainTextResponse(f"This server answers only as {self._hosts[0]}.", 403)
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("Another site may not use this server.", 403)
        if not secrets.compare_digest(request.query_params.get("token", "").encode(), self._token):
            return PlainTextResponse("Open the whole address that `dress review` printed, with its token.", 403)
        if request.method == "POST" and not (length.isdecimal() and int(length) <= _LARGEST_REQUEST):
            return PlainTextResponse(f"A request must give its length, and have at most {_LARGEST_REQUEST} bytes.", 413)
        return None
