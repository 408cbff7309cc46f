"""The labels, and a phrase that some source lists under one of them."""

from typing import NamedTuple

SIDE_EFFECT = "side_effect"
INDICATION = "indication"
NOISE = "noise"
NONE = "none"
"""Only in label files: it leaves a code unlabelled, or strikes a phrase."""

LABELS = (SIDE_EFFECT, INDICATION, NOISE, NONE)


class ListedTerm(NamedTuple):
    label: str
    phrase: str
    source: str
    section: str = ""
    """Where in the source it stands, such as "4.8 Undesirable effects"."""
    frequency: str = ""
    """How often the source says that it happens, in the source's words."""
