"""Serving pages on loopback."""

import secrets
import socket
from collections.abc import Callable

import uvicorn
from starlette.applications import Starlette

from dress_assets.review.app import Results, review_app
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.study.links import HOST


class LoopbackServer:
    """It listens from the moment that it is made, so its address can be opened at once. `app` is given the port."""

    def __init__(self, app: Callable[[int], Starlette], port: int = 0) -> None:
        try:
            self._socket = socket.create_server((HOST, port))
        except (OSError, OverflowError):
            raise DressError(f"Port {port} is in use, or not allowed. Leave out --port, or name another.") from None
        self.port = self._socket.getsockname()[1]
        self._server = uvicorn.Server(
            uvicorn.Config(
                app(self.port),
                access_log=False,
                log_level="error",
                lifespan="off",
                ws="none",
                timeout_graceful_shutdown=1,
            )
        )

    def serve(self) -> None:
        """Until `stop` is called or, in the main thread, until Ctrl-C."""
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True


class ReviewServer(LoopbackServer):
    def __init__(self, study: Study, results: Results, port: int = 0) -> None:
        self._token = secrets.token_urlsafe(24)
        super().__init__(lambda port: review_app(study, results, port, self._token), port)

    def address(self, slug: str = "") -> str:
        """That of a drug's page, or of the index."""
        return f"http://{HOST}:{self.port}/{slug and f'{slug}/report.html'}?token={self._token}"
