"""`dress labels`."""

from argparse import Namespace

from dress_assets.cli import terminal
from dress_assets.labels.label_file import find_label_file
from dress_assets.labels.sider import import_sider
from dress_assets.running.runs import materialised
from dress_assets.study.folder import Study, slug_of
from dress_assets.study.settings import DrugSettings


def main(arguments: Namespace) -> None:
    study, slug = Study.at(arguments.study), slug_of(arguments.drug)
    drug = study.settings().drugs.get(slug) or DrugSettings(name=arguments.drug.strip().lower())
    if arguments.import_sider:
        path = find_label_file(study.labels, slug) or study.labels / f"{slug}.csv"
        done = import_sider(arguments.import_sider, drug.name, path, arguments.sider_id)
        added = " and ".join(f"{count} {label}" for label, count in done.added.items())
        terminal.show(f"Added {added} rows of {done.identifier} to {path}; {done.already_there} were there already.")
        for note in done.notes:
            terminal.warn(note)
        return

    with (
        terminal.progress_bar() as progress,
        materialised(study, ["label_set"], arguments.drug, progress, terminal.say) as session,
    ):
        label_set = session.stored("label_set", slug)
        labelled = label_set.notes["reasons"]
        tables = {
            "Labelled codes": labelled.sort_values("label", key=lambda label: label == "noise", kind="stable"),
            "Matches that validation turned down": label_set.notes["rejected"],
            "Phrases that matched nothing": label_set.notes["unmatched"],
        }
        for title, table in tables.items():
            terminal.show(f"{title}: {len(table):,}", "bold")
            if len(table):
                terminal.show_table(table)
            terminal.show()
        for warning in session.stored("netdoctor_scrape", slug).warnings + label_set.warnings:
            terminal.warn(warning)
