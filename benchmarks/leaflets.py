"""How well the reader of US labels finds the reactions that people marked in them, and how long hard files take.

    python -m benchmarks.leaflets annotated_us_labels.json.gz [--half unseen]
    python -m benchmarks.leaflets --hard

The file has the labels annotated by Demner-Fushman and others (2018), as the OnSIDES repository keeps them.
"""

import argparse
import gzip
import json
import time
from collections import Counter
from hashlib import sha256
from pathlib import Path

from dress_assets.labels.phrases import items
from dress_assets.labels.sources.layouts import read_leaflet
from dress_assets.labels.sources.reading.faults import PageFault
from dress_assets.labels.wording import plain

HALVES = ("development", "unseen")


def sections_in(path: Path, half: str) -> list[dict]:
    """One half's sections on adverse reactions. Drugs are divided by a hash of their names."""
    sections = json.loads(gzip.decompress(path.read_bytes()))
    drugs = sorted({section["label_id"] for section in sections}, key=lambda name: sha256(name.encode()).hexdigest())
    chosen = drugs[: len(drugs) // 2] if half == HALVES[0] else drugs[len(drugs) // 2 :]
    return [each for each in sections if each["label_id"] in chosen and each["section_name"] == "adverse reactions"]


def words_of(phrase: str) -> frozenset[str]:
    return frozenset(plain(phrase).split()) - {"of", "in"}


def found_in(text: str) -> set[frozenset[str]]:
    """What the matcher would be given, with the text saved as openFDA's JSON."""
    try:
        terms = read_leaflet(json.dumps({"adverse_reactions": [text]}).encode(), "label")
    except PageFault:
        return set()
    return {words_of(item) for term in terms for item in items(term.phrase)}


def marked_in(section: dict) -> set[frozenset[str]]:
    return {words_of(event[0]) for event in section["adverse_events"] if event[-1] == "human"}


def score(sections: list[dict], flattened: bool) -> Counter[str]:
    """Distinct phrases are counted for each label. Loosely, one's words may be among the other's."""
    counts: Counter[str] = Counter()
    for section in sections:
        text = section["section_text"]
        found, marked = found_in(" ".join(text.split()) if flattened else text), marked_in(section)
        pairs = [(ours, theirs) for ours in found for theirs in marked if ours <= theirs or theirs <= ours]
        counts.update(found=len(found), marked=len(marked), same=len(found & marked))
        counts.update(right=len({ours for ours, _ in pairs}), reached=len({theirs for _, theirs in pairs}))
    return counts


def hard_files(size: int = 140_000) -> dict[str, str]:
    """Files that come near a limit, or that would make a careless parser or pattern slow."""
    files = {
        "90,000 <div/>": "<div/>" * 90_000,
        "one tag with 200,000 attributes": "<p " + " ".join(f"a{n}" for n in range(200_000)),
        "1,400 formatting tags opened again and again": "<p>"
        + "".join(f"<b a={n}>" for n in range(1_400))
        + "<p>x" * 90_000,
        "a table of 40,000 cells": "<h2>4.8 Undesirable effects</h2><table>" + "<td rowspan=999>rash" * 40_000,
        "45,000 lines in one paragraph": "<h2>Side effects</h2><p>" + "<br>a &amp; b" * 45_000,
        "90,000 tags at a depth of 1,400": "<div>" * 1_400 + "<br>" * 90_000,
        "90,000 stray end tags at a depth of 1,400": "<p>" + "<span>" * 1_400 + "</x>" * 90_000,
        "1,000 paragraphs that leave <font> open": "<h2>Side effects</h2>" + "<p><font size=2>Rash" * 1_000,
    }
    layouts = {
        "SmPC": "4.1 Therapeutic indications\n{0}\n4.8 Undesirable effects\n{0}",
        "NHS": "<h2 id=what-its-for>a</h2><p>{0}<h2 id=side-effects>b</h2><p>{0}",
        "leaflet": "4. Possible side effects\n{0}\n• {0}",
        "netdoctor": "<h2>Side effects</h2><p>{0}<li>{0}",
    }
    units = ["(", "a", "1 ", "in a ", "liver, ", "rash, ", "no not ", "skin and ", "effects ", "affects 1 in 1 ", "a\t"]
    units += ["[see ", "rash in patients with ", "Common: ", "Rash. ", "eye disorders: ", "and\n"]
    units += ["if you have ", "4. How to store ", "which may ", "rash; ", "ab-\n", "from the nose\n"]
    for name, layout in layouts.items():
        files |= {f"{name}: {unit!r} repeated": layout.format(unit * (size // len(unit))) for unit in units}
    return files


def time_hard_files() -> None:
    for name, text in hard_files().items():
        start = time.process_time()
        try:
            outcome = f"{len(read_leaflet(text.encode(), name))} terms"
        except PageFault as fault:
            outcome = str(fault)[:60]
        print(f"{time.process_time() - start:5.1f} CPU seconds  {name}: {outcome}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("labels", type=Path, nargs="?")
    parser.add_argument("--hard", action="store_true")
    parser.add_argument("--half", choices=HALVES, default=HALVES[0])
    arguments = parser.parse_args()
    if arguments.hard or not arguments.labels:
        time_hard_files()
        return
    sections = sections_in(arguments.labels, arguments.half)
    print("| text | same words: precision | recall | loosely: precision | recall |\n|---|---|---|---|---|")
    start = time.process_time()
    for name, flattened in (("with its lines", False), ("flattened", True)):
        n = score(sections, flattened)
        shares = n["same"] / n["found"], n["same"] / n["marked"], n["right"] / n["found"], n["reached"] / n["marked"]
        print(f"| {name} | {' | '.join(f'{share:.0%}' for share in shares)} |")
    seconds = (time.process_time() - start) / (2 * len(sections))
    print(f"\n{len(sections)} labels, {n['marked']:,} marked reactions, {seconds:.2f} CPU seconds a label")


if __name__ == "__main__":
    main()
