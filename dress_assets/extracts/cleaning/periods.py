"""From a patient's registrations to their periods of follow-up, and telling two people who share an identifier."""

import numpy as np

from dress_assets.extracts.cleaning.patient_rows import greatest
from dress_assets.extracts.text.dates import LAST_DAY


def gaps_before(keys: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The days from the end of all a patient's earlier stretches to each start. They are sorted by key and start."""
    # Each patient's days lie above all of the previous patient's, so that one running maximum serves everybody.
    offsets = np.cumsum(keys != np.roll(keys, 1)) * 4 * LAST_DAY
    reach = np.maximum.accumulate(offsets + ends)
    return offsets + starts - np.append(-LAST_DAY, reach)[:-1]


def unbroken_since(rows: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """For each registration, the start of the first that it is joined to, by touching or overlapping."""
    is_first = gaps > 1
    return rows["registered"][is_first][is_first.cumsum() - 1]


def joined(keys: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The row that begins each period, and its end. Only a patient with no other period keeps an empty one."""
    is_filled = starts <= ends
    is_kept = is_filled | (~greatest(keys, is_filled) & np.append(True, keys[1:] != keys[:-1]))
    rows = np.flatnonzero(is_kept)[np.lexsort([starts[is_kept], keys[is_kept]])]
    firsts = np.flatnonzero(gaps_before(keys[rows], starts[rows], ends[rows]) > 1)
    return rows[firsts], np.maximum.reduceat(ends[rows], firsts)


def two_people(rows: np.ndarray, is_valid: np.ndarray, patients_move: bool) -> tuple[int, str] | None:
    """The first key whose rows cannot be one person's, and the role that shows it, which is a key of `SIGNS`."""
    keys, died = rows["key"], greatest(rows["key"], rows["died"])
    signs = {role: (rows[role] > 0) & (rows[role] != greatest(keys, rows[role])) for role in ("born", "sex", "died")}
    is_again = np.append(False, keys[1:] == keys[:-1])
    signs["registered"] = is_again & is_valid & (died > 0) & (rows["died"] < 0) & (rows["registered"] > died)
    has_moved = rows["practice"] != greatest(keys, rows["practice"])
    is_unconfirmed = greatest(keys, rows["born"]) <= 0
    ends = np.where(rows["transferred"] < 0, np.where(rows["died"] < 0, LAST_DAY, rows["died"]), rows["transferred"])
    overlaps = is_valid & (gaps_before(keys, rows["registered"], np.where(is_valid, ends, -LAST_DAY)) < 0)
    if patients_move:
        signs = {"practice": has_moved & is_unconfirmed & greatest(keys, overlaps)} | signs
    else:
        is_open = is_valid & (rows["transferred"] < 0)
        earlier_is_open = gaps_before(keys, np.full(len(keys), LAST_DAY), np.where(is_open, LAST_DAY, 0)) == 0
        signs = {"practice": has_moved} | signs | {"transferred": is_unconfirmed & is_open & earlier_is_open}
    return next(((int(keys[sign.argmax()]), role) for role, sign in signs.items() if sign.any()), None)


SIGNS = {
    "practice": "in different practices",
    "born": "with different years of birth",
    "sex": "with different sexes",
    "died": "with different dates of death",
    "registered": "with a registration after their death",
    "transferred": "with two registrations that never end, and no year of birth to show that they are one person",
}
