"""Timing a whole `dress` command, and watching its memory."""

import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

_SAMPLE_SECONDS = 0.25


@dataclass(frozen=True)
class Measured:
    start: float
    end: float
    samples: list[tuple[float, int]]
    """The time, and the memory of the command and its children, in bytes."""

    @property
    def seconds(self) -> float:
        return self.end - self.start

    @property
    def peak_gib(self) -> float:
        return max((size for _, size in self.samples), default=0) / 2**30

    def between(self, start: float, end: float) -> "Measured":
        return Measured(start, end, [sample for sample in self.samples if start <= sample[0] <= end + _SAMPLE_SECONDS])


def _resident(process: psutil.Process) -> int:
    return process.memory_info().rss


def _memory(process: psutil.Process) -> int:
    """Pages that forked processes share count once in all, where the system can tell."""
    memory = process.memory_full_info()
    return getattr(memory, "pss", memory.rss)


def dress(*arguments: str | Path) -> Measured:
    return python("-m", "dress_assets", *arguments)


def python(*arguments: str | Path) -> Measured:
    start, samples = time.time(), []
    command = [sys.executable, *arguments]
    with tempfile.TemporaryFile() as output, psutil.Popen(command, stdout=output, stderr=output) as process:
        while True:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                samples.append((time.time(), sum(map(_memory if len(family) > 1 else _resident, family))))
            with suppress(psutil.TimeoutExpired):
                status = process.wait(_SAMPLE_SECONDS)
                break
        if status:
            output.seek(0)
            sys.exit(output.read().decode())
    return Measured(start, time.time(), samples)
