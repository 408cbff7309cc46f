"""Filling the templates of `web/` into one file of HTML, which may run its own script and fetch nothing."""

import base64
import hashlib
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from dress_assets.reports.findings import MARKER

if TYPE_CHECKING:
    import jinja2

CAUTION = "A lead is a reason to investigate, and no proof that the drug caused the event."
SIMULATED = "These data are simulated. They describe no real patient, and say nothing about any real drug."
READ_TERMS_CREDIT = (
    "Contains information from NHS Digital, licensed under the current version of the Open Government Licence."
)

_WEB = Path(__file__).with_name("web")
_STYLES = ("page.css", "leads.css", "codes.css")
_BANNER = re.compile(r'<body>(<p class="notice outdated" role="alert">[^<]*</p>)?')
_END_OF_TITLE = " · DRESS</title>".encode()


def render_page(template: str, scripts: Sequence[str], token: str, **values: object) -> str:
    """With the `token` of `dress review`, the page may also call the server that it came from."""
    script, style = ("\n".join(map(_source, names)) for names in (scripts, _STYLES))
    policy = (
        f"default-src 'none'; script-src {_permit(script)}; style-src {_permit(style)}; "
        f"img-src data:; base-uri 'none'; form-action 'none'{'; connect-src ' + repr('self') if token else ''}"
    )
    return render_part(template, script=script, style=style, policy=policy, token=token, **values)


def render_part(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


def with_banner(page: str, reason: str) -> str:
    """A finished report that says why it is out of date; or, with no `reason`, that no longer says so."""
    text = f"These results are out of date: {reason}"
    banner = f'<p class="notice outdated" role="alert">{escape(text)}</p>' if reason else ""
    return _BANNER.sub(lambda _: f"<body>{banner}", page, count=1)


def is_our_page(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _END_OF_TITLE in file.read(4096)


def as_count(count: float) -> str:
    return MARKER if pd.isna(count) else f"{count:,.0f}"


def as_decimal(number: float) -> str:
    if pd.isna(number):
        return MARKER
    return f"{number:z,.{0 if abs(number) >= 10 else 1 if abs(number) >= 0.1 else 2}f}".replace("-", "−")


def as_percent(share: float) -> str:
    """No model is sure enough for 0% or 100%."""
    return MARKER if pd.isna(share) else ">99%" if share >= 0.995 else "<1%" if share < 0.005 else f"{share:.0%}"


def as_moment(written: str) -> str:
    """An ISO date or time in UTC, for people. Anything else stays as someone typed it."""
    try:
        moment = datetime.fromisoformat(written)
    except ValueError:
        return written
    return f"{moment.day} {moment:%b %Y}" + (f", {moment:%H:%M} UTC" if moment.tzname() == "UTC" else "")


def counted(count: float, noun: str) -> str:
    return f"{as_count(count)} {noun}{'' if pd.notna(count) and count == 1 else 's'}"


def _permit(source: str) -> str:
    """What a Content-Security-Policy needs to allow this inline text, and nothing else."""
    digest = base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()
    return f"'sha256-{digest}'" if source else "'none'"


@cache
def _source(name: str) -> str:
    return (_WEB / name).read_text(encoding="utf-8")


@cache
def _environment() -> "jinja2.Environment":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_source),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    with suppress(OSError, RuntimeError):  # with no folder of its own to keep them in, they are compiled each time
        environment.bytecode_cache = jinja2.FileSystemBytecodeCache(pattern="dress-%s.cache")
    environment.filters.update(
        number=as_count, decimal=as_decimal, percent=as_percent, moment=as_moment, counted=counted
    )
    environment.tests["shown"] = pd.notna
    environment.globals.update(
        caution=CAUTION, simulated_notice=SIMULATED, read_terms_credit=READ_TERMS_CREDIT, marker=MARKER
    )
    return environment
