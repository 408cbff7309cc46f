"""Reading an invented leaflet in a test."""

import json
from contextlib import suppress

from dress_assets.labels.sources.layouts import read_leaflet
from dress_assets.labels.sources.reading.faults import PageFault


def terms(content, label="side_effect", drug=""):
    text = content if isinstance(content, str) else json.dumps(content)
    with suppress(PageFault):
        return [term for term in read_leaflet(text.encode(), "a leaflet", drug) if term.label == label]
    return []


def phrases(content, label="side_effect", drug=""):
    return [term.phrase for term in terms(content, label, drug)]


def frequencies(content):
    return {term.phrase: term.frequency for term in terms(content)}
