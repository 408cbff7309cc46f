"""The outline of a magazine's article, without the advertisements, menus and teasers in and around it."""

import re
from collections.abc import Callable, Sequence
from xml.etree.ElementTree import Element

from dress_assets.labels.sources.reading.markup import outermost, short_text
from dress_assets.labels.sources.reading.outline import HEADINGS, Block, outline, within_limit

_CLUTTER_NAME = re.compile(
    r"(?<![a-z])(?:ads?|adsbygoogle|ad(?:slot|unit|box)|advert\w*+|gpt|dfp|mpu|sponsor\w*+|promo\w*+"
    r"|banner|toc|contents|jump\w*+|related\w*+|recirc\w*+|recommend\w*+|editorial|newsletter|sidebar"
    r"|breadcrumbs?|share|social|cookies?|consent|footer|menu|nav\w*+|outbrain|taboola)(?![a-z])"
)
_CLUTTER_ROLES = {"navigation", "complementary", "contentinfo", "dialog"}


def article_outline(page: Element, articles: Sequence[Element], opens_section: Callable[[str], bool]) -> list[Block]:
    """The page's title and its articles, or else all of it. `opens_section` tells headings that must not be lost."""
    title = next(page.iter("h1"), None) if articles else None
    blocks = [] if title is None else [Block("heading", short_text(title), 1)]
    for body in articles or [page]:
        holders = _holders_of_sections(body, opens_section)
        blocks += outline(body, lambda tag: tag.tag == "figure" or (tag not in holders and _is_clutter(tag)))  # noqa: B023
    return within_limit(blocks)


def _holders_of_sections(body: Element, opens_section: Callable[[str], bool]) -> set[Element]:
    """Tags that hold the article whatever their names say: a "has-sidebar", or an unclosed advertisement."""
    parents = {child: parent for parent in body.iter() for child in parent}
    links = list(outermost(body, lambda tag: tag.tag == "a"))
    linked = {tag for link in links for tag in link.iter()}
    linked |= _with_ancestors([link for link in links if "href" in link.attrib], parents)
    headings = [tag for tag in body.iter() if tag.tag in HEADINGS and tag not in linked]
    headings = [tag for tag in headings if opens_section(short_text(tag, " "))]
    top = min((tag.tag for tag in headings if tag.tag != "h1"), default=None)
    return _with_ancestors([tag for tag in headings if tag.tag in ("h1", top)], parents)


def _with_ancestors(tags: Sequence[Element], parents: dict[Element, Element]) -> set[Element]:
    found: set[Element] = set()
    for tag in tags:
        while tag not in found:
            found.add(tag)
            tag = parents.get(tag, tag)
    return found


def _is_clutter(tag: Element) -> bool:
    if tag.tag in ("html", "body", "main"):
        return False
    names = " ".join([tag.get("class", ""), tag.get("id", ""), *tag.attrib])[:2_000]
    names = re.sub(r"(?<=[a-z])(?=[A-Z])", "-", names).lower()
    return tag.get("role") in _CLUTTER_ROLES or _CLUTTER_NAME.search(names) is not None
