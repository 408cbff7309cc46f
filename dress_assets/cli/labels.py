"""`dress labels`."""

from argparse import Namespace

from dress_assets.cli import terminal
from dress_assets.labels.assign import NO_TERM
from dress_assets.labels.label_file import label_file_path
from dress_assets.labels.listed import NOISE, NONE
from dress_assets.labels.matching.embeddings import load_model, suggest
from dress_assets.labels.sources.sider import import_sider
from dress_assets.running.runs import materialised
from dress_assets.study.folder import Study, slug_of
from dress_assets.study.settings import DrugSettings


def main(arguments: Namespace) -> None:
    study, slug = Study.at(arguments.study), slug_of(arguments.drug)
    drug = study.settings().drugs.get(slug) or DrugSettings(name=arguments.drug.strip().lower())
    if arguments.import_sider:
        path = label_file_path(study.labels, slug)
        done = import_sider(arguments.import_sider, drug.name, path, arguments.sider_id)
        added = " and ".join(f"{count} {label}" for label, count in done.added.items())
        terminal.show(f"Added {added} rows of {done.identifier} to {path}; {done.already_there} were there already.")
        for note in done.notes:
            terminal.warn(note)
        return

    embed = load_model(arguments.model) if arguments.model else None
    with (
        terminal.progress_bar() as progress,
        materialised(study, ["label_set"], arguments.drug, progress, terminal.say) as session,
    ):
        label_set = session.stored("label_set", slug)
        notes = label_set.notes
        labelled, listed = notes["reasons"], notes["listed"].drop_duplicates("code")
        others = listed[~listed["code"].isin(labelled["code"]) & (listed["label"] != NONE)]
        described = session.value("dictionaries").vocabulary.codes[["code", "description"]]
        tables = {
            "Labelled codes": labelled.sort_values("label", key=lambda label: label == NOISE, kind="stable"),
            "Matches by a part of their phrase, which are worth a look": notes["loose"],
            "Matches that validation turned down": notes["rejected"],
            "Listed codes without a label, which still count for leads": described.merge(others)[labelled.columns],
            "Phrases that matched nothing": notes["unmatched"],
            "Rows of the label file that label no candidate": notes["unused"].drop(columns="file"),
        }
        if embed:
            unknown = notes["unmatched"].loc[notes["unmatched"]["why"] == NO_TERM, "phrase"].unique().tolist()
            candidates = session.value("attribute_matrix", slug)
            tables["Candidates that the model finds near phrases with no term"] = suggest(unknown, candidates, embed)
        for title, table in tables.items():
            terminal.show(f"{title}: {len(table):,}", "bold")
            if len(table):
                terminal.show_table(table)
            terminal.show()
        if len(notes["suggestions"]):
            label, phrase, code = notes["suggestions"][["label", "phrase", "code"]].iloc[0]
            name = label_file_path(study.labels, slug).name
            terminal.show(
                f"To accept a near code, give it a row in labels/{name}: {label}, term {phrase!r}, code {code}"
            )
        for warning in session.stored("netdoctor_scrape", slug).warnings + label_set.warnings:
            terminal.warn(warning)
