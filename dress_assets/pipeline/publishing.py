"""Putting files in results/. One that we did not write, or that was edited since, is moved to kept/ first."""

import json
from collections.abc import Mapping
from pathlib import Path

from dress_assets.cache.store import Stored
from dress_assets.files import (
    copy_permissions,
    hash_bytes,
    hash_file,
    read_json,
    remove_unfinished,
    write_together,
    write_whole,
)
from dress_assets.pipeline.session import Session


def unpublished(session: Session, slug: str, stored: Stored) -> list[Path]:
    """The asset's files that the results folder lacks, or has in another form."""
    folder = session.study.results / slug
    return [path for path, content in stored.results.items() if _hash_of(folder / path.name) != content]


def unpublished_files(session: Session, slug: str) -> dict[str, list[Path]]:
    """The same by asset, for a drug that is up to date."""
    keys = [key for key, recipe in session.recipes.items() if recipe.partitioned and slug]
    return {key: paths for key in keys if (paths := unpublished(session, slug, session.stored(key, slug)))}


def publish(session: Session, slug: str, stored: Stored) -> None:
    write_results(session, slug, {path.name: path.read_bytes() for path in unpublished(session, slug, stored)})


def write_results(session: Session, slug: str, contents: Mapping[str, bytes]) -> None:
    """Write files to a drug's results folder, or to results/ itself if `slug` is empty."""
    folder = session.study.results / slug
    before = {name: _hash_of(folder / name) for name in contents}
    after = {name: new for name, content in contents.items() if (new := hash_bytes(content)) != before[name]}
    if not after:
        return
    written = read_json(_written_file(session, slug))
    for name, new in after.items():
        if before[name] and before[name] not in written.get(name, []):
            _keep(session, folder / name)
        written[name] = [before[name], new]  # both, since the run may be killed before the file is replaced
    write_whole(_written_file(session, slug), json.dumps(written))
    remove_unfinished(folder)
    write_together({folder / name: contents[name] for name in after})


def remove_result(session: Session, slug: str, name: str) -> None:
    """Only if it is as we wrote it."""
    path = session.study.results / slug / name
    if path.exists() and _hash_of(path) in read_json(_written_file(session, slug)).get(name, []):
        path.unlink()


def keep(path: Path, place: Path) -> None:
    """Copy a file of the user's to that place, under a name that no other version of it has."""
    kept = place.with_stem(f"{place.stem}-{hash_file(path)[:8]}")
    write_whole(kept, path.read_bytes())
    copy_permissions(path, kept)


def _keep(session: Session, path: Path) -> None:
    keep(path, session.study.kept / path.relative_to(session.study.results))
    notice = (
        f"Files in results/ that you had changed, or that an earlier DRESS wrote, are kept in {session.study.kept}."
    )
    session.account.notices.add(notice)


def _written_file(session: Session, slug: str) -> Path:
    return session.store.folder_of(slug) / "written.json"


def _hash_of(path: Path) -> str:
    return hash_file(path) if path.is_file() else ""
