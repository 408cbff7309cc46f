"""`dress cases`: the one command whose output names patients."""

import re
from argparse import Namespace

import numpy as np
import pandas as pd

from dress_assets.cli import terminal
from dress_assets.counting.cases import CaseQuery, find_cases
from dress_assets.counting.formulary import ingredient_grouping
from dress_assets.counting.planner import Planner
from dress_assets.counting.windows import Design, Window
from dress_assets.extracts.identifying import identifiers_of
from dress_assets.extracts.shards import CleanTables
from dress_assets.pipeline.session import Session
from dress_assets.reports.case_list import NOTICE, refuse_unfit_place, write_case_list
from dress_assets.running.runs import materialised
from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.study.folder import Study, slug_of
from dress_assets.vocabulary.code_index import CodeIndex
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.tree import CodeTree, Grouping
from dress_assets.vocabulary.written_codes import resolve_codes

_LONGEST_WINDOW = 3_650
_TABLES = ("clean_patients", "clean_medical", "clean_therapy", "ingredient_starts")


def main(arguments: Namespace) -> None:
    study, slug, out = Study.at(arguments.study), slug_of(arguments.drug), arguments.out.expanduser().resolve()
    refuse_unfit_place(out, [folder.resolve() for folder in (*study.own_folders, study.extract(study.settings()))])
    asked = _window(arguments.window) if arguments.window else None
    with (
        terminal.progress_bar() as progress,
        materialised(study, ["lead_scores"], arguments.drug, progress, terminal.say) as session,
    ):
        tree, vocabulary = session.value("code_tree"), session.value("dictionaries").vocabulary
        node, remark = _node(arguments.code, tree, vocabulary)
        name, description = tree.nodes.loc[node, ["code", "description"]]
        scores = session.value("lead_scores", slug)
        leads = pd.concat([scores.table, scores.superseded])
        windows = [_window(days) for days in leads.loc[leads["code"] == name, "window"]]
        window = asked or next(iter(windows), Window(1, session.settings.risk_window_days))
        cases = _cases(session, slug, tree.grouping.only([node]), window)
        write_case_list(cases.assign(drug=session.settings.drugs[slug].name, lead=name), out)
    terminal.show(f"Wrote {len(cases):,} case(s) of {description} in days {window.first}-{window.last} to {out}.")
    if remark:
        terminal.show(remark)
    for other in (other for other in windows if other != window):
        terminal.show(f"It is a lead in other days too: add --window {other.first}-{other.last}.")
    terminal.warn(NOTICE)


def _window(written: str) -> Window:
    days = re.fullmatch(r"\s*(\d{1,9})\s*(?:-|–|\.\.)\s*(\d{1,9})\s*", written)
    if not (days and 1 <= int(days[1]) <= int(days[2]) <= _LONGEST_WINDOW):
        raise DressError(f"{written!r} is no window. Give two days from 1 to {_LONGEST_WINDOW}, as in --window 31-180.")
    return Window(int(days[1]), int(days[2]))


def _node(written: str, tree: CodeTree, vocabulary: Vocabulary) -> tuple[int, str]:
    """As leads.csv writes it; or a code as label files may; or an outcome's name in any letter case.

    The remark says if the node holds more than what is written.
    """
    named = tree.nodes.loc[tree.nodes["kind"].isin(["outcome", "death"]), "code"]
    for name in (written.strip(), *named[named.str.lower() == written.strip().lower()]):
        if (node := tree.find(name)) is not None:
            return node, ""
    [resolved] = resolve_codes([written], vocabulary)
    if resolved.status != "found":
        near = did_you_mean(written[:100], named) or " See the codes in leads.csv."
        advice = f" Did you mean {resolved.codes[0]!r}?" if resolved.codes else near
        raise DressError(f"{written!r} is no lead{'.' if resolved.codes else f': {resolved.note}'}{advice}")
    if len(resolved.codes) > 1:
        raise DressError(f"{written!r} stands for {' and '.join(resolved.codes[:10])}. Name one, or make an outcome.")
    if (node := tree.find(resolved.codes[0])) is None:
        raise DressError(f"{written!r} has no record in this extract. See the codes in leads.csv.")
    code, recorded = resolved.codes[0], vocabulary.recorded
    whole = f"{written!r} names only some terms of {code}, and these are the cases of the whole code."
    if not all(map(resolved.names, recorded.loc[recorded["code"] == code, "term_id"])):
        return node, f"{whole} For those terms alone, list it in outcomes/NAME.csv, and give NAME as the code."
    if CodeIndex(vocabulary).is_widened(code, resolved.term_ids):
        return node, f"{whole} Its records have no term codes, so no outcome can tell its terms apart."
    return node, ""


def _cases(session: Session, slug: str, condition: Grouping, window: Window) -> pd.DataFrame:
    drug, dictionary, settings = (
        session.value("drug_products", slug),
        session.value("drug_dictionary"),
        session.settings,
    )
    products, ingredients = drug.products.index, ingredient_grouping(dictionary)
    product, ingredient = ingredients.pairs()
    query = CaseQuery(
        drug=Grouping.of_pairs(products, np.zeros(len(products)), len(dictionary.products), 1),
        condition=condition,
        window=window,
        design=Design(settings.risk_window_days, least_lookback=settings.least_lookback_days),
        codes=session.value("dictionaries").vocabulary.recorded["code"].tolist(),
        ingredient_names=dictionary.ingredients["name"].tolist(),
        own_ingredients=drug.ingredients or ingredient[np.isin(product, products)].tolist(),  # a bare list of products
    )
    cases = find_cases(Planner(CleanTables(*map(session.value, _TABLES)), session.workers), query)
    return cases.join(identifiers_of(session.value("delivery"), cases["key"].unique()), on="key")
