"""The drugs' partitions, and keeping that list in step with dress.toml. The user can add to either."""

from pathlib import Path

import dagster as dg

from dress_assets.pipeline.ledger import Ledger
from dress_assets.pipeline.session import Session
from dress_assets.study.errors import DressError

_NAME = "drug"
DRUGS = dg.DynamicPartitionsDefinition(name=_NAME)


def list_drugs(session: Session, instance: dg.DagsterInstance) -> list[str]:
    """Give each of the study's drugs a partition, and take it from each that left. Returns those added in the UI."""
    ledger, partitions = Ledger(session, Path(instance.root_directory)), instance.get_dynamic_partitions(_NAME)
    if new := [slug for slug in session.settings.drugs if slug in session.members and slug not in partitions]:
        instance.add_dynamic_partitions(_NAME, new)
    listed = ledger.listed_drugs()
    former = {path.name for path in session.study.results.glob("*")} if listed is None else listed
    others = [slug for slug in partitions if slug not in session.members]
    for slug in former.intersection(others):
        instance.delete_dynamic_partition(_NAME, slug)
    if listed != session.members:
        ledger.note_listed(session.members)
    return [slug for slug in others if slug not in former]


def drop_misspelt(session: Session, instance: dg.DagsterInstance) -> None:
    """Take the partitions that name no drug of the extract off the list, and say so."""
    for slug in set(instance.get_dynamic_partitions(_NAME)) - session.members:
        try:
            session.drug_named(slug)
        except DressError as fault:
            instance.delete_dynamic_partition(_NAME, slug)
            session.account.notices.add(f"The partition {slug!r} was taken off the list. {fault}")
