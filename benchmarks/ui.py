"""The UI's "Materialize all" for the demo's nine drugs, from an empty store. It sends what the button sends."""

import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from typing import Any

import requests

from benchmarks.measuring import dress
from dress_assets.defs.build import DRUG_JOB, ordered_recipes
from dress_assets.simulation import PAPER_DRUGS

_LAUNCH = "mutation($p: LaunchBackfillParams!) { launchPartitionBackfill(backfillParams: $p) { __typename } }"
_PLACES = "{ repositoriesOrError { ... on RepositoryConnection { nodes { name location { name } } } } }"
_RUNS = """{ runsOrError(filter: {statuses: [SUCCESS, FAILURE]}) {
    ... on Runs { results { status startTime endTime tags { key value } } } } }"""
_TICKS = (
    "{ sensorsOrError(repositorySelector: %s) { ... on Sensors { results { sensorState { ticks { status } } } } } }"
)
_PATIENCE_SECONDS = 600


def materialise_all(study: Path, from_the_job: bool) -> tuple[float, float]:
    """Seconds from the click to the first run's start, and to the last drug's report."""
    with closing(socket.create_server(("127.0.0.1", 0))) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "dress_assets", "ui", "--offline", "--study", str(study), "--port", str(port)]
    with (
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as server,
        requests.Session() as web,
    ):
        web.trust_env = False

        def ask(query: str, **variables: Any) -> Any:
            reply = web.post(f"http://127.0.0.1:{port}/graphql", json={"query": query, "variables": variables})
            [answer] = reply.json()["data"].values()
            return answer

        try:
            next(line for line in server.stderr or () if b"is ready" in line)
            [place] = ask(_PLACES)["nodes"]
            names = (place["name"], place["location"]["name"])
            ticks = _TICKS % '{{repositoryName: "{}", repositoryLocationName: "{}"}}'.format(*names)
            while {"status": "SKIPPED"} not in ask(ticks)["results"][0]["sensorState"]["ticks"]:
                time.sleep(1)  # or the sensor would take the empty store for news, and do the work itself
            for folder in ("extract", "drugs", "parts"):
                shutil.rmtree(study / "store" / folder)
            return _timed(ask, _backfill(*names) if from_the_job else {})
        finally:
            server.terminate()
            server.communicate()


def _backfill(repository: str, location: str) -> dict[str, Any]:
    place = {"repositoryName": repository, "repositoryLocationName": location}
    return {"selector": {"partitionSetName": f"{DRUG_JOB}_partition_set", "repositorySelector": place}}


def _timed(ask: Any, job: dict[str, Any]) -> tuple[float, float]:
    assets = [{"path": [key]} for key in ordered_recipes()]
    click = time.time()
    launched = ask(_LAUNCH, p={"partitionNames": list(PAPER_DRUGS), "assetSelection": assets, **job})
    while launched["__typename"] == "LaunchBackfillSuccess" and time.time() < click + _PATIENCE_SECONDS:
        time.sleep(3)
        runs = [run for run in ask(_RUNS)["results"] if run["startTime"] > click]
        if any(run["status"] == "FAILURE" for run in runs):
            break
        if sum(tag["key"] == "dagster/partition" for run in runs for tag in run["tags"]) == len(PAPER_DRUGS):
            return min(run["startTime"] for run in runs) - click, max(run["endTime"] for run in runs) - click
    raise SystemExit("The backfill failed.")


def main() -> None:
    for page, from_the_job in ((f"the page of {DRUG_JOB}", True), ("the asset graph", False)):
        with tempfile.TemporaryDirectory() as scratch:  # a study each: Dagster lists only a first UI's ticks
            dress("demo", "--study", scratch)
            waited, seconds = materialise_all(Path(scratch), from_the_job)
            print(f'"Materialize all" on {page}: {seconds:.0f} s, of which {waited:.0f} s before the first run starts')


if __name__ == "__main__":
    main()
