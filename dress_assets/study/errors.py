"""The one error that users are meant to see."""

import difflib
import errno
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class DressError(Exception):
    """The input is at fault. The message names the file, the place and the cure, and never a patient."""


def did_you_mean(word: str, choices: Iterable[str], most: int = 1) -> str:
    """A sentence, with a leading space, that offers the nearest choices; empty if none is near."""
    nearest = difflib.get_close_matches(word, list(choices), n=most)
    return f" Did you mean {' or '.join(map(repr, nearest))}?" if nearest else ""


@contextmanager
def os_errors_explained() -> Iterator[None]:
    """A full disk or a locked file is no fault of ours, and gets a message in place of a traceback."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as fault:
        place = fault.filename2 or fault.filename or "A file of the study"
        if fault.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cure = "The disk is full. The last good results are untouched: free some space, and run again."
            raise DressError(f"{place} could not be written. {cure}") from None
        raise DressError(
            f"{place} could not be used: {fault.strerror or fault}. "
            "Check its permissions, close any program that has it open, and run again."
        ) from None
