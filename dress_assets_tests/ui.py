"""A real `dress ui`, with its daemon and web server, and asking it what its pages ask."""

import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager

import psutil
import requests

PATIENCE_SECONDS = 180
_PLACE = {"repositoryName": "__repository__", "repositoryLocationName": "dress_assets.definitions"}
_RUNS = """{ runsOrError { ... on Runs { results { id jobName status endTime tags { key value } } } } }"""
_LAUNCH = "mutation($p: ExecutionParams!) { launchRun(executionParams: $p) { ... on LaunchRunSuccess { run { id } } } }"
_BACKFILL = "mutation($p: LaunchBackfillParams!) { launchPartitionBackfill(backfillParams: $p) { __typename } }"
_BACKFILLS = "{ partitionBackfillsOrError { ... on PartitionBackfills { results { status } } } }"
_TICKS = """query($s: SensorSelector!) { sensorOrError(sensorSelector: $s) {
    ... on Sensor { sensorState { ticks(limit: 1, statuses: [SKIPPED, SUCCESS, FAILURE]) { status timestamp } } } } }"""


def until(condition):
    """The first true value."""
    end = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < end, "the UI never got there"
        time.sleep(1)
    return found


class Ui:
    def __init__(self, port):
        self.port, self.address = port, f"http://127.0.0.1:{port}"

    def ask(self, query, **variables):
        with requests.Session() as web:
            web.trust_env = False
            reply = web.post(f"{self.address}/graphql", json={"query": query, "variables": variables}).json()
        assert "errors" not in reply, reply
        [answer] = reply["data"].values()
        return answer

    def runs(self):
        """The latest first, each with its tags among its fields."""
        return [run | {tag["key"]: tag["value"] for tag in run["tags"]} for run in self.ask(_RUNS)["results"]]

    def tick(self):
        """The status of the sensor's next tick."""
        since = time.time()

        def later():
            ticks = self.ask(_TICKS, s=_PLACE | {"sensorName": "edits"})["sensorState"]["ticks"]
            return next((tick["status"] for tick in ticks if tick["timestamp"] > since), None)

        return until(later)

    def settle(self):
        """Wait until no run is under way, and the sensor starts none."""

        def is_idle():
            return all(run["endTime"] for run in self.runs())

        until(lambda: is_idle() and self.tick() == "SKIPPED" and is_idle())

    def launch(self, job):
        """As the launchpad's button does. Returns the run once it has ended."""
        run_id = self.ask(_LAUNCH, p={"selector": _PLACE | {"jobName": job}})["run"]["id"]
        return until(lambda: next((run for run in self.runs() if run["id"] == run_id and run["endTime"]), None))

    def materialise_all(self, drugs):
        """As the button on the global graph does. Returns the backfill's runs once it has ended."""
        nodes = self.ask("{ assetNodes { assetKey { path } isMaterializable } }")
        assets = [node["assetKey"] for node in nodes if node["isMaterializable"]]
        self.ask(_BACKFILL, p={"partitionNames": list(drugs), "assetSelection": assets})
        until(lambda: self.ask(_BACKFILLS)["results"][0]["status"] != "REQUESTED")
        return [run for run in self.runs() if "dagster/backfill" in run]


@contextmanager
def running_ui(study, *flags):
    """It must end cleanly, with all its processes."""
    with closing(socket.create_server(("127.0.0.1", 0))) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "dress_assets", "ui", "--study", study, "--port", str(port), *flags]
    server = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    try:
        assert any(f"ready at http://127.0.0.1:{port}".encode() in line for line in server.stderr)
        yield Ui(port)
    finally:
        children = server.children(recursive=True)
        server.terminate()
        _, said = server.communicate(timeout=PATIENCE_SECONDS)
    assert server.returncode == 0, (server.returncode, said.decode()[-2000:])
    assert psutil.wait_procs(children, PATIENCE_SECONDS)[1] == []
