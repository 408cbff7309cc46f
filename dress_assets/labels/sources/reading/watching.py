"""Watching html5lib and Beautiful Soup as they mend a page, to stop them if it is too deep or takes too long."""

import io
import time
from itertools import count
from typing import Any

from bs4 import BeautifulSoup, NavigableString, Tag
from bs4.builder import HTML5TreeBuilder  # type: ignore[attr-defined]
from html5lib import HTMLParser

from dress_assets.labels.sources.reading.faults import DEEPEST, TOO_DEEP, PageFault


class Watch:
    """Mending can take time that grows with the square of a page's depth, or of a tag's attributes or children.

    Only the parser knows how deep a page with unclosed tags goes, so we watch what it reads and what it makes.
    """

    def __init__(self, seconds: float) -> None:
        self._deadline = time.thread_time() + seconds
        self._made = count()
        self._sample: Tag | None = None

    def check_time(self) -> None:
        if time.thread_time() > self._deadline:
            raise PageFault("the page's markup is too tangled to be mended within the time limit")

    def check_tag(self, new: Tag) -> None:
        """One tag in a hundred has its depth measured. That waits for the next tag, as a new one has no place yet."""
        self.check_time()
        if self._sample and len(list(self._sample.parents)) > DEEPEST:
            raise PageFault(TOO_DEEP)
        self._sample = None if next(self._made) % 100 else new


class WatchedText(io.StringIO):
    """Text that is handed to html5lib's own parser a little at a time, with a check before each piece."""

    def __init__(self, text: str, watch: Watch, parser: HTMLParser) -> None:
        super().__init__(text, newline="")
        self._watch, self._parser = watch, parser

    def read(self, size: int | None = -1) -> str:
        self._watch.check_time()
        if len(self._parser.tree.openElements) > DEEPEST:
            raise PageFault(TOO_DEEP)
        return super().read(size and 512)


class _WatchedBytes(io.BytesIO):
    def __init__(self, content: bytes, watch: Watch) -> None:
        super().__init__(content)
        self._watch = watch

    def read(self, size: int | None = -1) -> bytes:
        self._watch.check_time()
        return super().read(size)


class _WatchedBuilder(HTML5TreeBuilder):
    """Beautiful Soup's builder for html5lib. It hands the page over as a stream, which html5lib reads in pieces."""

    def __init__(self, watch: Watch) -> None:
        super().__init__(store_line_numbers=False)
        self._watch = watch

    def feed(self, markup: Any) -> None:
        stream: Any = _WatchedBytes(markup, self._watch)
        super().feed(stream)


class WatchedSoup(BeautifulSoup):
    def __init__(self, text: str, watch: Watch) -> None:
        self._watch = watch
        super().__init__(text.encode(errors="ignore"), builder=_WatchedBuilder(watch), from_encoding="utf-8")

    def new_tag(self, *arguments: Any, **options: Any) -> Tag:
        self._watch.check_tag(tag := super().new_tag(*arguments, **options))
        return tag

    def new_string(self, *arguments: Any, **options: Any) -> NavigableString:
        self._watch.check_time()
        return super().new_string(*arguments, **options)
