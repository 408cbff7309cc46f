"""`dress drugs`: the products that make a drug and the near ones that do not, or every ingredient with its class."""

from argparse import Namespace

from dress_assets.cli import terminal
from dress_assets.running.runs import materialised, remember_extract
from dress_assets.study.folder import Study, slug_of
from dress_assets.study.settings import DrugSettings, Settings
from dress_assets.vocabulary.drugs import DrugDictionary


def main(arguments: Namespace) -> None:
    study = Study.at(arguments.study)
    remember_extract(study, arguments.extract)
    with (
        terminal.progress_bar() as progress,
        materialised(study, ["drug_dictionary"], "", progress, terminal.say) as session,
    ):
        drugs, settings = session.value("drug_dictionary"), session.settings
    if arguments.text is None:
        show_ingredients(drugs, settings)
    else:
        show_products(
            drugs, settings.drugs.get(slug_of(arguments.text)) or DrugSettings(name=arguments.text), settings.classes
        )


def show_products(drugs: DrugDictionary, settings: DrugSettings, classes: dict[str, list[str]]) -> None:
    drug = drugs.find(settings)
    for title, products in (("Counted", drug.products), ("Near, but not counted", drug.left_out)):
        if not products.empty:
            terminal.show(f"{title}: {len(products):,} product(s), {products['prescriptions'].sum():,} prescription(s)")
            terminal.show_table(products.sort_values("prescriptions", ascending=False, kind="stable"))
            terminal.show()
    of_class = drugs.warnings_of_no_class(drug.ingredients, classes) if drug.ingredients else []
    for warning in drug.warnings + of_class:
        terminal.warn(warning)


def show_ingredients(drugs: DrugDictionary, settings: Settings) -> None:
    table = drugs.classes(settings.classes).join(drugs.ingredients[["products", "prescriptions"]])
    table = table[table["name"].isin(drugs.every_drug())].drop_duplicates("name")
    table["class_name"] = table["class_name"].mask(table["class_name"] == table["class"], "")
    table["class"] = table["class"].where(table.pop("has_class"), "")
    terminal.show_table(table.rename(columns={"name": "ingredient"}))
    of_classes = drugs.class_warnings(settings.classes) + drugs.warnings_of_no_classes(settings.classes)
    for warning in drugs.screening_warnings() + of_classes:
        terminal.warn(warning)
