"""One leaflet in the many forms that users save. A line of it starts with `#` for a title, `=` for a sub-heading, and
`-` or `--` for an item; any other is a paragraph."""

import re
import textwrap
from html import escape


def lines_of(leaflet):
    found = (re.fullmatch(r"(?:(#|=|--|-) )?(.+)", line) for line in leaflet.strip().splitlines())
    return [(line[1] or "", line[2]) for line in found]


def with_lists(leaflet, title="<h2>{}</h2>", heading="<h3>{}</h3>", item="<li>{}"):
    html, depth = "", 0
    for kind, text in lines_of(leaflet):
        html += "<ul>" * (kind.count("-") - depth) + "</ul>" * (depth - kind.count("-"))
        depth = kind.count("-")
        html += (item if depth else {"#": title, "=": heading, "": "<p>{}</p>"}[kind]).format(escape(text))
    return html


def each_line(leaflet, form, bullets=("", "")):
    marks = dict(zip(("-", "--"), bullets, strict=True))
    return "".join(form.format(marks.get(kind, "") + escape(text, quote=False)) for kind, text in lines_of(leaflet))


def printed(leaflet, width, bullets=("• ", "  o "), hangs=False, breaks_words=False):
    lines = []
    for kind, text in lines_of(leaflet):
        bullet = dict(zip(("-", "--"), bullets, strict=True)).get(kind, "")
        if breaks_words:
            text = re.sub(r"\b([a-z]{4})(?=[a-z]{5})", "\\1\0 ", text)
        wrapped = textwrap.wrap(bullet + text, width, subsequent_indent=" " * len(bullet) * hangs)
        lines += [line.replace("\0 ", "").replace("\0", "-") for line in wrapped]
    return lines


def with_page_numbers(lines):
    return "\n".join(f"{line}\n\nPage {n // 9 + 1} of 9\n\f" if n % 9 == 8 else line for n, line in enumerate(lines))


MARKUPS = {
    "headings and lists": with_lists,
    "one level of heading": lambda leaflet: with_lists(leaflet, heading="<h2>{}</h2>"),
    "bold lines": lambda leaflet: with_lists(leaflet, "<p><b>{}</b></p>", "<p><strong>{}</strong></p>"),
    "italics": lambda leaflet: with_lists(leaflet, "<div class=title>{}</div>", "<p><i>{}</i></p>", "<li><p>{}</p>"),
    "paragraphs": lambda leaflet: each_line(leaflet, "<p>{}</p>"),
    "divisions": lambda leaflet: each_line(leaflet, "<div><span>{}</span></div>", ("– ", "– ")),
    "breaks": lambda leaflet: each_line(leaflet, "{}<br>", ("&bull; ", "- ")),
    "a table": lambda leaflet: "<table>" + each_line(leaflet, "<tr><td>{}"),
    "from Word": lambda leaflet: each_line(leaflet, "<p class=MsoNormal>{}", ("<span>·&nbsp;</span>", "o&nbsp; ")),
    "preformatted": lambda leaflet: "<pre>" + escape("\n".join(printed(leaflet, 70))) + "</pre>",
    "a PDF as HTML": lambda leaflet: "".join(f"<div>{escape(line)}</div>" for line in printed(leaflet, 60)),
    "text": lambda leaflet: "\n\n".join(printed(leaflet, 9_999)),
    "text without bullets": lambda leaflet: "\n".join(printed(leaflet, 9_999, ("", ""))),
    "tabs": lambda leaflet: re.sub(r"(?m)^(\d\.) ", "\\1\t", "\n".join(printed(leaflet, 9_999, ("\uf0b7\t", "-\t")))),
    "numbered items": lambda leaflet: "\n".join(printed(leaflet, 9_999, ("5. ", "a) "))),
    "Markdown": lambda leaflet: re.sub(r"(?m)^= (.*)", r"**\1**", leaflet).replace("\n--", "\n  *"),
    "a wide PDF": lambda leaflet: "\n".join(printed(leaflet, 95, hangs=True)),
    "a narrow PDF": lambda leaflet: "\n".join(printed(leaflet, 42, breaks_words=True)).replace("fi", "ﬁ"),
    "a PDF with pages": lambda leaflet: with_page_numbers(printed(leaflet, 72)),
    "bullets on their own lines": lambda leaflet: "\n".join(printed(leaflet, 80)).replace("• ", "•\n"),
    "one line": lambda leaflet: " ".join(printed(leaflet, 9_999, ("• ", "• "))),
}
