"""From the sections of a label for prescribers to its terms. SmPCs and US labels differ only in how they are found."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.effects import EffectsReader
from dress_assets.labels.sources.reading.outline import Block, short_enough_to_read
from dress_assets.labels.sources.reading.uses import uses_in


class Section(NamedTuple):
    label: str
    title: str
    blocks: list[Block]


def terms_of_sections(sections: Sequence[Section], source: str) -> Iterator[ListedTerm]:
    short_enough_to_read(block for section in sections for block in section.blocks)
    uses = {use: title for label, title, blocks in sections if label == INDICATION for use in uses_in(blocks)}
    yield from (ListedTerm(INDICATION, use, source, title) for use, title in uses.items())
    for label, title, blocks in sections:
        for name in EffectsReader(uses).read(blocks) if label == SIDE_EFFECT else ():
            yield ListedTerm(SIDE_EFFECT, name.text, source, title, name.frequency)
