"""`dress drugs`."""

from argparse import Namespace

from dress_assets.cli import terminal
from dress_assets.pipeline.builder import building
from dress_assets.pipeline.running import remember_extract
from dress_assets.pipeline.steps.stored import products_in
from dress_assets.study.folder import Study, slug_of
from dress_assets.study.settings import DrugSettings


def main(arguments: Namespace) -> None:
    study = Study.at(arguments.study)
    remember_extract(study, arguments.extract)
    with terminal.progress_bar() as progress, building(study, progress=progress, say=terminal.say) as builder:
        drug = builder.session.settings.drugs.get(slug_of(arguments.text)) or DrugSettings(name=arguments.text)
        terminal.show_table(products_in(builder.get("dictionaries")).find(drug))
