"""The assets' recipes, noted in the store, so that a command with nothing to do need not load Dagster."""

import json
from contextlib import suppress
from dataclasses import asdict

from dress_assets.cache.freshness import Recipe
from dress_assets.cache.store import Store
from dress_assets.files import hash_value, read_json, write_whole
from dress_assets.source_hash import package_hash
from dress_assets.study.folder import Study


def recipes_for(study: Study) -> dict[str, Recipe]:
    """Each after all that it is made from."""
    path, source = Store(study.store).root / "recipes.json", package_hash()
    noted = read_json(path)
    if noted.get("checksum") == hash_value([source, noted.get("recipes")]):
        return {each["key"]: Recipe(**each) for each in noted["recipes"]}
    from dress_assets.defs.build import ordered_recipes

    recipes = [asdict(recipe) for recipe in ordered_recipes().values()]
    if path.parent.is_dir():
        with suppress(OSError):  # as in a study that may only be read
            write_whole(path, json.dumps({"checksum": hash_value([source, recipes]), "recipes": recipes}))
    return ordered_recipes()
