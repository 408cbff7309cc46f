"""How many of a list of side effects find a Read code, how quickly, and a sample of the matches to judge.

    python -m benchmarks.matching READ_TERMS.csv SIDE_EFFECTS.csv [--sample 200] [--pairs] [--model DIR]

The first file has the columns `code` and `description`, and the second `term` and `drugs`, the term's weight.
"""

import argparse
import random
import time
from pathlib import Path

import pandas as pd

from dress_assets.labels.matching import make_matcher
from dress_assets.labels.matching.embeddings import Embed, load_model, suggest
from dress_assets.labels.matching.index import TermIndex

LONG_LABEL = 500


def compare_suggestions(terms: pd.DataFrame, embed: Embed) -> None:
    """Hide the synonyms of four chapters. For each that then matches nothing, is its own code among three suggested?"""
    terms = terms[terms["code"].str[0].isin(list("JKMR"))]
    preferred, synonyms = terms.drop_duplicates("code"), terms[terms.duplicated("code")]
    matcher = make_matcher(preferred, system="read")
    asked = [(term, code) for term, code in synonyms[["term", "code"]].to_numpy() if not matcher.match(term).codes]
    found = suggest(sorted({term for term, _ in asked}), preferred.rename(columns={"term": "description"}), embed)
    by_model = set(zip(found["phrase"], found["code"], strict=True))
    by_rules = {(term, near.code) for term, _ in asked for near in matcher.nearest(term)}
    for name, pairs in (("rules", by_rules), ("model", by_model), ("either", by_rules | by_model)):
        print(f"{name}: right for {sum(pair in pairs for pair in asked)} of {len(asked)} hidden synonyms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("dictionary")
    parser.add_argument("side_effects")
    parser.add_argument("--sample", type=int, default=0, help="print this many matched terms, each with one code")
    parser.add_argument("--pairs", action="store_true", help="draw from all pairs of a term and a code instead")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--model", type=Path, help="compare this model's suggestions with those of the rules")
    arguments = parser.parse_args()
    terms = pd.read_csv(arguments.dictionary, dtype="str", keep_default_na=False)
    terms = terms.rename(columns={"description": "term"})
    effects = pd.read_csv(arguments.side_effects)

    start = time.process_time()
    table = TermIndex.build(terms).table
    print(f"Indexing {len(terms):,} terms: {time.process_time() - start:.1f} s of CPU")

    start = time.process_time()
    matcher = make_matcher(terms, system="read", index=TermIndex(table))
    for phrase in (label := effects["term"].head(LONG_LABEL)):
        if not matcher.match(phrase).codes:
            matcher.nearest(phrase)
    print(f"Matching the first {len(label)} phrases, with suggestions: {time.process_time() - start:.1f} s of CPU")

    effects["codes"] = [sorted(matcher.match(term).codes) for term in effects["term"]]
    found = effects[effects["codes"].map(bool)]
    share, by_weight = len(found) / len(effects), found["drugs"].sum() / effects["drugs"].sum()
    print(f"{len(found):,} of {len(effects):,} find a code: {share:.1%}, and {by_weight:.1%} by weight")

    chance, wordings = random.Random(arguments.seed), terms.groupby("code")["term"]
    matched = list(zip(found["term"], found["codes"], strict=True))
    if arguments.pairs:
        matched = [(term, [code]) for term, codes in matched for code in codes]
    for term, codes in chance.sample(matched, min(arguments.sample, len(matched))):
        code = chance.choice(codes)
        print(term, code, " | ".join(wordings.get_group(code)), sep="\t")
    if arguments.model:
        compare_suggestions(terms, load_model(arguments.model))


if __name__ == "__main__":
    main()
