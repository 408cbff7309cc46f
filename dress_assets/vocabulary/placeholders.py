"""What programs and people write where there is no code. The words are model-labelled."""

import re

_PLACEHOLDER = re.compile(
    r"[\W_]*(n[/. ]?a|n/?k|nan|nat|nil|null|none|missing|blank|empty|unk|unknown|undefined|unsure|unmapped|uncoded|"
    r"t\.?b\.?[acd]|to ?do|pending|to be (confirmed|decided|added)|no( code| match(ing concept)?)?|"
    r"not (known|recorded|applicable|available|found|mapped|coded|sure)|ref!|value!|name\?|num!|div/0!|"
    r"x{3,}|z{5,}0*)?[\W_]*|-(1|9+)(\.0+)?|9{7,}|\.[a-z]",
    re.IGNORECASE,
)
_ZERO = re.compile(r"#?0+([.,]0+)?#?")


def is_placeholder(value: str) -> bool:
    """Whether it stands in place of a code. A dictionary that lists it overrules that."""
    return _PLACEHOLDER.fullmatch(value) is not None


def is_no_code(value: str) -> bool:
    """Whether it is empty, a placeholder, or the zero that tables of numbers have for none. A branch is neither."""
    return (is_placeholder(value) and not value.endswith("%")) or _ZERO.fullmatch(value) is not None
