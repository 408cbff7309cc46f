"""Label files: what each study drug's leaflet would say, which is neither all of the truth nor all true."""

from numpy.random import Generator

from dress_assets.simulation.catalogue import load_catalogue
from dress_assets.simulation.chance import sample
from dress_assets.simulation.effects import COMMON, RARE, REACTION, EffectPicker
from dress_assets.simulation.world import World
from dress_assets.simulation.writers.lines import csv_bytes

_COMMON_LISTED, _OTHERS_LISTED = 0.8, 0.3
_NEVER_OCCUR = 6


def leaflets(rng: Generator, world: World) -> dict[str, bytes]:
    """The label file of each study drug. It is the same whether or not the effects are planted."""
    picker = EffectPicker(rng, load_catalogue(), world.book)
    return {drug: _leaflet(rng, world, picker, drug) for drug in world.formulary.studied}


def _leaflet(rng: Generator, world: World, picker: EffectPicker, drug: str) -> bytes:
    illnesses = load_catalogue().illnesses
    uses = [use for name, known in illnesses.items() if drug in known.drugs for use in (name, *known.also_called)]
    effects = [effect for effect in world.possible_effects if effect.drug == drug and effect.family.name != REACTION]
    listed = []
    for common, share in ((True, _COMMON_LISTED), (False, _OTHERS_LISTED)):
        names = [effect.family.name for effect in effects if (effect.kind == COMMON) == common]
        listed += sample(rng, names, round(share * len(names)))
    taken = {*uses, *(effect.family.name for effect in effects)}
    listed += {picker.candidate(RARE).name for _ in range(_NEVER_OCCUR)} - taken
    rows = [("indication", use, "") for use in uses] + [("side_effect", name, "") for name in sorted(listed)]
    return csv_bytes(("label", "term", "code"), rows)
