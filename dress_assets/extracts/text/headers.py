"""Finding a column by its name, however that is spelt, and naming one that is nearly right."""

import difflib
import re
from collections.abc import Mapping, Sequence

from dress_assets.study.errors import DressError, did_you_mean

_PUNCTUATION = re.compile(r"[\W_]")
_QUALIFIED = re.compile(r"[^.]*\.+(.+)")
_NEAR = 0.85
_SHORTEST_STEM = 4


def find_column(names: Sequence[str], header: Sequence[str]) -> str | None:
    """The header's spelling of the first name that it has.

    Failing all, `med_flag`, `med.flag` and `[medflag]` will do for `medflag`. So will `medical.medflag`, as Hive
    writes it, and `ï..medflag`, which R makes of a byte-order mark, if no other column ends so.
    """
    if exact := [name for name in names if name in header]:
        return exact[0]
    for name in map(_squeezed, names):
        if alike := [column for column in header if _squeezed(column) == name]:
            return alike[0]
    ends = {column: _squeezed(found[1]) for column in header if (found := _QUALIFIED.fullmatch(column))}
    prefixes = {column.partition(".")[0] for column in ends}
    if len(ends) == len(header) or prefixes <= {"ï", "x"}:
        for name in map(_squeezed, names):
            if len(alike := [column for column, end in ends.items() if end == name]) == 1:
                return alike[0]
    return None


def near_misses(
    absent: Mapping[str, Sequence[str]], unread: Sequence[str], patterns: Mapping[str, str] | None = None
) -> dict[str, str]:
    """For each absent column, given with the names that it may have, an unread one that may be meant for it.

    A column may also have a pattern, which is searched for in each name without its punctuation.
    """

    def may_be_meant(key: str, column: str) -> bool:
        if patterns and key in patterns and re.search(patterns[key], _squeezed(column)):
            return True
        return any(_is_near(name, column) for name in absent[key])

    return {key: near[0] for key in absent if (near := [column for column in unread if may_be_meant(key, column)])}


def missing_columns(source: str, columns: Sequence[str], header: Sequence[str]) -> DressError:
    guesses = "".join(did_you_mean(column, [name for name in header if len(name) < 100]) for column in columns)
    return DressError(
        f"{source} has no column {' and no '.join(map(repr, columns))}.{guesses} Add it or rename it; "
        "for a delivery, you can instead give its name under [tables] in dress.toml."
    )


def _squeezed(name: str) -> str:
    return _PUNCTUATION.sub("", name)


def _is_near(name: str, column: str) -> bool:
    """A slip of the fingers, a name with something added or cut off at one end, or a short name with more words."""
    short, long = sorted((_squeezed(name), _squeezed(column)[:100]), key=len)
    if len(short) >= _SHORTEST_STEM and (long.startswith(short) or long.endswith(short)):
        return True
    if len(short) == _SHORTEST_STEM - 1 and all(short in re.split(r"[\W_\d]", each) for each in (name, column)):
        return True
    is_shuffled = sorted(short) == sorted(long) and sum(map(str.__ne__, short, long)) == 2
    return is_shuffled or difflib.SequenceMatcher(None, short, long).ratio() >= _NEAR
