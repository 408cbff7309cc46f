"""Finding patients by their keys. Keys are spread evenly, so their top bits say nearly where each one stands."""

import numpy as np

from dress_assets.compiling import compiled


class KeyIndex:
    def __init__(self, sorted_keys: np.ndarray) -> None:
        self._keys = np.array(sorted_keys, np.uint64)
        offsets = self._keys - self._keys[:1]
        spread = int(offsets.max(initial=0)).bit_length()
        self._shift = np.uint64(max(spread - len(offsets).bit_length() - 2, 0))
        slots = np.bincount((offsets >> self._shift).astype(np.intp))
        self._first_of_slot = (slots.cumsum() - slots).astype(np.int32)

    def find(self, keys: np.ndarray) -> np.ndarray:
        """Each key's first place among the sorted ones, or -1."""
        places = np.full(len(keys), -1, np.int32)
        if len(self._keys):
            _find(self._keys, self._first_of_slot, self._shift, np.ascontiguousarray(keys), places)
        return places


@compiled
def _find(known: np.ndarray, first_of_slot: np.ndarray, shift: np.uint64, keys: np.ndarray, places: np.ndarray) -> None:
    least, most = known[0], known[-1]
    for row, key in enumerate(keys):
        if least <= key <= most:
            place = np.uint64(first_of_slot[(key - least) >> shift])
            while known[place] < key:
                place += np.uint64(1)
            if known[place] == key:
                places[row] = place
