"""The outline of a magazine's article, without the advertisements, menus and teasers in and around it."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import takewhile

from bs4 import Tag

from dress_assets.labels.sources.reading.outline import HEADINGS, Block, outline, within_limit
from dress_assets.labels.sources.reading.tags import attribute, outermost, short_text

_CLUTTER_NAME = re.compile(
    r"(?<![a-z])(?:ads?|adsbygoogle|ad(?:slot|unit|box)|advert\w*+|gpt|dfp|mpu|sponsor\w*+|promo\w*+"
    r"|banner|toc|contents|jump\w*+|related\w*+|recirc\w*+|recommend\w*+|editorial|newsletter|sidebar"
    r"|breadcrumbs?|share|social|cookies?|consent|footer|menu|nav\w*+|outbrain|taboola)(?![a-z])"
)
_CLUTTER_ROLES = {"navigation", "complementary", "contentinfo", "dialog"}


def article_outline(page: Tag, articles: Sequence[Tag], opens_section: Callable[[str], bool]) -> list[Block]:
    """The page's title and its articles, or else all of it. `opens_section` tells headings that must not be lost."""
    title = page.find("h1") if articles else None
    blocks = [] if title is None else [Block("heading", short_text(title), 1)]
    for body in articles or [page]:
        blocks += outline(body, partial(_is_left_out, _holders_of_sections(body, opens_section)))
    return within_limit(blocks)


def _holders_of_sections(body: Tag, opens_section: Callable[[str], bool]) -> set[int]:
    """Tags, by `id`, that hold the article whatever their names say: a "has-sidebar", or an unclosed advertisement."""
    links = list(outermost(body.find_all("a")))
    linked = {id(tag) for link in links for tag in link.descendants}
    linked |= _with_ancestors([link for link in links if link.has_attr("href")])
    headings = [tag for tag in body.find_all(list(HEADINGS)) if id(tag) not in linked]
    headings = [tag for tag in headings if opens_section(short_text(tag, " "))]
    top = min((tag.name for tag in headings if tag.name != "h1"), default=None)
    return _with_ancestors([tag for tag in headings if tag.name in ("h1", top)])


def _with_ancestors(tags: Sequence[Tag]) -> set[int]:
    found: set[int] = set()
    for tag in tags:
        found.update(takewhile(lambda each: each not in found, map(id, tag.self_and_parents)))
    return found


def _is_left_out(holders: set[int], tag: Tag) -> bool:
    return tag.name in ("figure", "aside") or (id(tag) not in holders and _is_clutter(tag))


def _is_clutter(tag: Tag) -> bool:
    if tag.name in ("html", "body", "main"):
        return False
    names = " ".join([attribute(tag, "class"), attribute(tag, "id"), *tag.attrs])[:2_000]
    names = re.sub(r"(?<=[a-z])(?=[A-Z])", "-", names).lower()
    return attribute(tag, "role") in _CLUTTER_ROLES or _CLUTTER_NAME.search(names) is not None
