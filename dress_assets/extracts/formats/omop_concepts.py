"""OMOP's vocabulary tables, streamed: they have tens of millions of rows, and we keep those that the records use."""

from collections.abc import Callable, Collection, Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.text.identifiers import tidy
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import NO_DESCRIPTION, Vocabulary

_NUMBERS = ("code", "ancestor", "descendant", "levels")
_CONCEPT = ["code", "description", "domain", "vocabulary", "kind", "source_code"]


def read_concepts(
    delivery: Delivery, events: Collection[str], procedures: Collection[str], drugs: Collection[str]
) -> tuple[Vocabulary, pd.DataFrame]:
    """The vocabulary of the event concepts, and the products table of the drug concepts."""
    used = pd.Index([int(code) for code in {*events, *drugs}], dtype="int64")
    links, descendants = _links(delivery, used)
    concepts = _kept(delivery, "concepts", _CONCEPT, "code", used.union(links["ancestor"].unique()))
    concepts = concepts.sort_values(_CONCEPT).drop_duplicates("code").set_index("code")

    of_events = links[links["descendant"].isin([int(code) for code in events])]
    parents = _parents(of_events, descendants)
    above = _kept(delivery, "ancestors", _NUMBERS[1:], "descendant", pd.Index(set(parents.values())))
    parents |= _parents(above, descendants)
    return _vocabulary(sorted(events), procedures, concepts, of_events, parents), _products(
        sorted(drugs), concepts, links
    )


def _batches(delivery: Delivery, table: str) -> Iterator[dict[str, pa.Array]]:
    for file in delivery.files(table):
        for batch in file.batches():
            columns = batch.trimmed().columns
            for role in columns.keys() & set(_NUMBERS):
                text = tidy(columns[role])
                if not pc.all(fits := pc.match_substring_regex(text, r"^\d{0,18}$"), min_count=0).as_py():
                    raise DressError(
                        f"{file.place_of(role, text.filter(pc.invert(fits))[0].as_py())}: this must be a whole "
                        "number. Export the table again, with identifiers in full."
                    )
                columns[role] = pc.utf8_lpad(text, 1, "0").cast(pa.int64())
            yield columns


def _kept(
    delivery: Delivery,
    table: str,
    roles: Collection[str],
    key: str,
    wanted: pd.Index,
    each: Callable[[dict[str, pa.Array]], None] | None = None,
) -> pd.DataFrame:
    """The rows whose `key` is wanted. `each` sees every batch."""
    frames = []
    for columns in _batches(delivery, table):
        frames.append(pa.table(columns).filter(wanted.get_indexer(columns[key].to_numpy()) >= 0).to_pandas())
        if each:
            each(columns)
    found = pd.concat(frames) if frames else pd.DataFrame()
    types = {role: "int64" if role in _NUMBERS else "str" for role in roles}
    return found.reindex(columns=list(roles), fill_value="").astype(types).drop_duplicates()


def _links(delivery: Delivery, used: pd.Index) -> tuple[pd.DataFrame, pd.Series]:
    """The used concepts' proper ancestors, and the number of descendants of every concept that has any."""
    tallies = [pd.Series([], pd.Index([], "int64"), "int64")]

    def tally(columns: dict[str, pa.Array]) -> None:
        ancestors = columns["ancestor"].to_numpy()
        tallies.append(pd.Series(ancestors[ancestors != columns["descendant"].to_numpy()]).value_counts())
        if len(tallies) > 100:
            tallies[:] = [pd.concat(tallies).groupby(level=0).sum()]

    links = _kept(delivery, "ancestors", _NUMBERS[1:], "descendant", used, tally)
    links = links[(links["ancestor"] != links["descendant"]) & (links["ancestor"] != 0)]
    return links.sort_values(["descendant", "levels", "ancestor"]), pd.concat(tallies).groupby(level=0).sum()


def _parents(links: pd.DataFrame, descendants: pd.Series) -> dict[int, int]:
    """Of a concept's parents, the one with the fewest descendants, then the lowest identifier."""
    direct = links[(links["levels"] == 1) & (links["ancestor"] != 0)]
    direct = direct.assign(size=direct["ancestor"].map(descendants)).sort_values(["size", "ancestor"])
    direct = direct.drop_duplicates("descendant")
    return dict(zip(direct["descendant"].tolist(), direct["ancestor"].tolist(), strict=True))


def _vocabulary(
    codes: list[str], procedures: Collection[str], concepts: pd.DataFrame, links: pd.DataFrame, parents: dict[int, int]
) -> Vocabulary:
    """A branch goes by its concept's identifier, and by its own code too, such as `SNOMED:55342001`."""
    vocabularies = concepts["vocabulary"].str.replace("(?i)^snomed.*", "SNOMED", regex=True)
    own_codes = (vocabularies + ":" + concepts["source_code"].str.replace(r"\.0+$", "", regex=True)).to_dict()
    names, domains = concepts["description"].to_dict(), concepts["domain"].str.lower().to_dict()
    ancestors = links.groupby("descendant")["ancestor"].agg(list).to_dict()
    rows = []
    for code in codes:
        concept = int(code)
        parent = parents.get(concept, concept)
        branches = [
            name for each in (concept, *ancestors.get(concept, ())) for name in (str(each), own_codes.get(each))
        ]
        branches += ["procedure" if code in procedures else None, domains.get(concept)]
        lineage = "|".join(filter(None, branches))
        rows.append((code, names.get(concept, NO_DESCRIPTION), str(parent), str(parents.get(parent, parent)), lineage))
    table = pd.DataFrame(rows, columns=["code", "description", "level3", "level2", "lineage"], dtype="str")
    terms = table.loc[table["description"] != NO_DESCRIPTION, ["code", "description"]]
    return Vocabulary("omop", table, terms.rename(columns={"description": "term"}).reset_index(drop=True))


def _products(codes: list[str], concepts: pd.DataFrame, links: pd.DataFrame) -> pd.DataFrame:
    numbers = np.array(codes, dtype=np.int64)
    named = concepts.loc[concepts["kind"].str.lower() == "ingredient", "description"]
    pairs = pd.concat([links, pd.DataFrame({"ancestor": numbers, "descendant": numbers})])
    pairs = pairs[pairs["ancestor"].isin(named.index)]
    ingredients = pairs["ancestor"].map(named).groupby(pairs["descendant"]).agg(lambda n: "|".join(sorted(set(n))))
    ingredients = ingredients.astype("str").reindex(numbers, fill_value="").tolist()
    names = concepts["description"].reindex(numbers, fill_value="").tolist()
    columns = {"code": codes, "name": names, "substance": ingredients, "atc": "", "ingredients": ingredients}
    return pd.DataFrame(columns, dtype="str")
