"""What the review server answers. It draws each page afresh from the stored findings and the file of decisions."""

from collections.abc import Awaitable, Callable, Iterable
from typing import Literal, Protocol, TypeVar

from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from dress_assets.files import hash_value
from dress_assets.labels.label_file import label_file_path
from dress_assets.labels.label_writer import set_row
from dress_assets.reports.findings import Findings
from dress_assets.reports.index_page import DrugSummary, render_index
from dress_assets.reports.page import render_leads, render_report
from dress_assets.reports.summary import summarise
from dress_assets.reports.templates import with_banner
from dress_assets.review.decisions import DecisionLog, read_decisions
from dress_assets.review.guard import Guard
from dress_assets.review.marking import decided, mark
from dress_assets.study.errors import DressError, os_errors_explained
from dress_assets.study.folder import Study
from dress_assets.vocabulary.codes import Vocabulary

Body = TypeVar("Body", bound=BaseModel)


class Results(Protocol):
    """What the server needs of the pipeline."""

    def drugs(self) -> list[str]:
        """The slugs of those that have results."""

    def findings(self, slug: str) -> Findings:
        """As last stored, with no decisions."""

    def summary(self, slug: str) -> DrugSummary | None: ...

    def vocabulary(self) -> Vocabulary | None: ...

    def outdated(self, slugs: Iterable[str]) -> dict[str, str]:
        """Why each is out of date, if it is."""

    def publish_soon(self, slug: str) -> None:
        """Have the files in `results/` take up the decisions, without waiting for it."""

    def run(self, slug: str) -> None: ...


class _Decision(BaseModel):
    code: str
    status: str
    note: str = ""


class _Label(BaseModel):
    label: Literal["side_effect", "indication", "noise", "none"]
    term: str = ""
    code: str = ""


class _Nothing(BaseModel):
    pass


def review_app(study: Study, results: Results, port: int, token: str) -> Starlette:
    def current(slug: str) -> Findings:
        return decided(results.findings(slug), read_decisions(study))

    def summary(slug: str, log: DecisionLog) -> DrugSummary:
        """The stored one while it has every decision, since a screen has too many drugs to load them all."""
        stored = results.summary(slug)
        if stored and stored.decisions == hash_value(log.of(slug)):
            return stored
        return summarise(decided(results.findings(slug), log))

    def index(request: Request) -> Response:
        log, slugs = read_decisions(study), results.drugs()
        summaries = [summary(slug, log) for slug in slugs]
        return HTMLResponse(render_index(summaries, results.outdated(slugs), token=token))

    def report(request: Request) -> Response:
        findings = current(request.path_params["slug"])
        reason = results.outdated([findings.slug]).get(findings.slug, "")
        return HTMLResponse(with_banner(render_report(findings, token), reason))

    def leads(request: Request) -> Response:
        return JSONResponse({"leads": render_leads(current(request.path_params["slug"]), token)})

    def decide(slug: str, asked: _Decision) -> dict[str, str]:
        message = mark(study, results.findings(slug), asked.code, asked.status, asked.note)
        answer = {"message": message, "leads": render_leads(current(slug), token)}
        results.publish_soon(results.findings(slug).slug)
        return answer

    def relabel(slug: str, asked: _Label) -> dict[str, str]:
        path, term, code = (
            label_file_path(study.labels, results.findings(slug).slug),
            asked.term.strip(),
            asked.code.strip(),
        )
        set_row(path, asked.label, term=term, code=code, vocabulary=results.vocabulary())
        saved = f"Saved {code or term} as {asked.label.replace('_', ' ')} in {path.name}."
        try:
            results.run(results.findings(slug).slug)
        except DressError as fault:
            raise DressError(f"{saved} But the run then failed: {fault}") from None
        unused = results.findings(slug).unused
        is_ours = unused["code"] == code if code else unused["term"].str.lower() == term.lower()
        return {
            "message": saved
            + "".join(f" A note on that row: {why.rstrip('.')}." for why in unused.loc[is_ours, "why"][:1])
        }

    def run(slug: str, _: _Nothing) -> dict[str, str]:
        results.run(results.findings(slug).slug)
        return {"message": "The results are up to date."}

    routes = [
        Route("/", index),
        Route("/index.html", index),
        Route("/{slug}/report.html", report),
        Route("/{slug}/leads", leads),
        Route("/{slug}/decisions", _action(decide, _Decision), methods=["POST"]),
        Route("/{slug}/labels", _action(relabel, _Label), methods=["POST"]),
        Route("/{slug}/run", _action(run, _Nothing), methods=["POST"]),
    ]
    return Starlette(
        routes=routes,
        middleware=[Middleware(Guard, port, token)],
        exception_handlers={DressError: _refused, ValidationError: _refused},
    )


def _action(act: Callable[[str, Body], dict[str, str]], body: type[Body]) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        asked = body.model_validate_json(await request.body())
        with os_errors_explained():
            return JSONResponse(await run_in_threadpool(act, request.path_params["slug"], asked))

    return endpoint


def _refused(request: Request, fault: Exception) -> Response:
    return JSONResponse({"error": str(fault)}, 400)
