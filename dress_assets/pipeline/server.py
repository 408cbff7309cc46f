"""A study whose extract is in a database server: when its tables are read, and saying when they last were."""

from collections.abc import Callable
from datetime import UTC, datetime

from dress_assets.extracts.postgresql.copies import drop_secrets, is_current, last_read
from dress_assets.study.addresses import is_address
from dress_assets.study.folder import Study
from dress_assets.workers import Progress


def read_server(
    study: Study, progress: Progress, say: Callable[[str], None] = print, address: str = "", reread: bool = False
) -> None:
    """Copy the tables at the address, by default the study's, unless that is done. The caller holds the lock."""
    address = address or study.written_extract()
    if not is_address(address):
        return
    drop_secrets(address, study.settings(), study.server_copy)
    if reread or not is_current(address, study.settings(), study.server_copy):
        from dress_assets.extracts.postgresql.copying import copy_tables  # loads numba

        copy_tables(address, study.settings(), study.server_copy, datetime.now(UTC), progress, say)


def when_read(study: Study) -> str:
    """A sentence; empty if the extract is in files, or has not been read."""
    read = last_read(study.server_copy) if is_address(study.written_extract()) else None
    if read is None:
        return ""
    when = f"{read.astimezone():%Y-%m-%d at %H:%M %Z}"
    return f"The server's tables were last read on {when}. `dress run --reread` reads them again."
