"""Small invented pages, and the days on which they are read."""

from datetime import date

MAY, JUNE, JULY = date(2024, 5, 1), date(2024, 6, 1), date(2024, 7, 1)
CONSENT = b"<h1>We value your privacy</h1><h2>What are cookies used for?</h2><ul><li>Measuring audiences</ul>"
HUGE = b" " * (6 << 20)


def page(*effects, encoding="utf-8"):
    return f"<h2>Side effects</h2><ul><li>{'<li>'.join(effects)}</ul>".encode(encoding)


def phrases(listing):
    return [term.phrase for term in listing.terms]
