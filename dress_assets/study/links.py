"""Where `dress ui` serves a study's reports. Runs put that address in Dagster's log whether or not the UI is up."""

from contextlib import suppress

from dress_assets.files import hash_value, write_whole
from dress_assets.study.folder import Study

HOST = "127.0.0.1"
_USUAL_PORTS = range(20_000, 30_000)


def reports_address(study: Study) -> str:
    return f"http://{HOST}:{reports_port(study)}/{reports_path(study)}"


def reports_path(study: Study) -> str:
    """It differs between studies, so that an old link never opens another study's report."""
    return hash_value(str(study.root))[:12]


def reports_port(study: Study) -> int:
    with suppress(OSError, ValueError):
        return int((study.store / "reports.port").read_bytes())
    return _USUAL_PORTS[int(reports_path(study), 16) % len(_USUAL_PORTS)]


def remember_reports_port(study: Study, port: int) -> None:
    if port != reports_port(study):
        write_whole(study.store / "reports.port", str(port))
