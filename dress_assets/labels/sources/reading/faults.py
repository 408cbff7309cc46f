"""The ways in which a page can fail us. None of them stops a run."""

LARGEST_PAGE = 5 << 20
TOO_LARGE = f"the page is larger than the limit of {LARGEST_PAGE >> 20} MiB"
DEEPEST = 1_500
TOO_DEEP = f"the page nests its tags deeper than the limit of {DEEPEST:,}"


class PageFault(Exception):
    """A page could not be had or used. The history keeps the message, so it must not vary between runs."""


class PassingFault(PageFault):
    """Another try may succeed."""


class OtherMedicine(PageFault):
    """The page is not the drug's own label."""
