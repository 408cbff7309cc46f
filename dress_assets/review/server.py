"""Serving the review page on loopback."""

import secrets
import socket

import uvicorn

from dress_assets.review.app import Results, review_app
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study

_HOST = "127.0.0.1"


class ReviewServer:
    """It listens from the moment that it is made, so its address can be opened at once."""

    def __init__(self, study: Study, results: Results, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((_HOST, port))
        except (OSError, OverflowError):
            raise DressError(f"Port {port} is in use, or not allowed. Leave out --port, or name another.") from None
        self._port, self._token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        app = review_app(study, results, self._port, self._token)
        self._server = uvicorn.Server(
            uvicorn.Config(
                app, access_log=False, log_level="error", lifespan="off", ws="none", timeout_graceful_shutdown=1
            )
        )

    def address(self, slug: str = "") -> str:
        """That of a drug's page, or of the index."""
        return f"http://{_HOST}:{self._port}/{slug and f'{slug}/report.html'}?token={self._token}"

    def serve(self) -> None:
        """Until `stop` is called or, in the main thread, until Ctrl-C."""
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True
