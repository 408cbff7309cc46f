"""Serving the reports beside the Dagster UI, since a browser opens no file from a link on a served page."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread

from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route

from dress_assets.review.guard import HEADERS
from dress_assets.review.server import LoopbackServer
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.study.links import HOST, remember_reports_port, reports_path, reports_port


@contextmanager
def reports_served(study: Study) -> Iterator[None]:
    """On the port of the links that are logged already, if it is free."""
    try:
        server = LoopbackServer(lambda port: _app(study), reports_port(study))
    except DressError:
        server = LoopbackServer(lambda port: _app(study))
    remember_reports_port(study, server.port)
    (serving := Thread(target=server.serve, daemon=True)).start()
    try:
        yield
    finally:
        server.stop()
        serving.join()


def _app(study: Study) -> Starlette:
    """Only the index and the reports: the user may keep other things in results/."""

    def page(request: Request) -> Response:
        slug = request.path_params.get("slug")
        path = study.results / slug / "report.html" if slug else study.results / "index.html"
        if (not slug or slug.replace("_", "").isalnum()) and path.is_file():
            return FileResponse(path, headers=HEADERS)
        return PlainTextResponse("There is no such report. Launch update_study, or use `dress run`.", 404)

    routes = [Route(f"/{reports_path(study)}/{name}", page) for name in ("index.html", "{slug}/report.html")]
    return Starlette(routes=routes, middleware=[Middleware(TrustedHostMiddleware, [HOST, "localhost"])])
