"""Deciding whether a command needs a run. Dagster is loaded only if it does."""

from collections.abc import Collection, Sequence

from dress_assets.pipeline.ledger import Ledger
from dress_assets.pipeline.session import Session
from dress_assets.pipeline.updating import assets_due, wanted_assets
from dress_assets.study.errors import DressError


def bring_up_to_date(session: Session, drugs: Sequence[str] = (), keys: Collection[str] | None = None) -> None:
    """Have one run compute what is out of date among `keys` and all that they are made from, and tell the UI.

    A fault in the extract is raised. A drug's is noted in `session.account.failures`, and costs the others nothing.
    """
    wanted, ledger = wanted_assets(session, keys), Ledger(session, session.study.dagster_home)
    if (
        any(assets_due(session, slug, wanted) for slug in ("", *drugs))
        or any(ledger.has_news(slug) for slug in ("", *session.members.intersection(drugs)))
        or ledger.listed_drugs() != session.members
    ):
        from dress_assets.running.instance import run_update

        run_update(session, drugs, None if keys is None else list(keys))
    if "" in session.account.failures:
        raise DressError(session.account.failures[""])
