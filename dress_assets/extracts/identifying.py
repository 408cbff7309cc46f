"""From patients' keys back to the extract's own identifiers, for a case list that the user has asked for."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.layouts import PATIENT_TABLES
from dress_assets.extracts.parsing.patient_keys import keyed_alike, patient_keys
from dress_assets.extracts.text.batches import bare
from dress_assets.extracts.text.identifiers import tidy
from dress_assets.study.errors import DressError


def identifiers_of(delivery: Delivery, keys: Iterable[int]) -> pd.DataFrame:
    """By key, in the order given: `patient`, and `practice` where that is part of a patient's identity.

    The store holds no identifier, so this reads the patient table again.
    """
    wanted = np.fromiter(keys, np.uint64)
    found: dict[int, tuple[str, str]] = {}
    for file in keyed_alike(delivery.files(*PATIENT_TABLES)):
        for batch in file.batches() if file.layout.table == "patients" else ():
            own_keys = patient_keys(file, batch)
            rows = np.flatnonzero(np.isin(own_keys, wanted))
            patients = tidy(batch.columns["patient"].take(rows)).to_pylist()
            has_column = file.practice_in_key and "practice" in batch.columns
            practices = (
                bare(batch.columns["practice"].take(rows)).to_pylist() if has_column else [file.practice] * len(rows)
            )
            found |= dict(zip(own_keys[rows].tolist(), zip(patients, practices, strict=True), strict=True))
    if not found.keys() >= set(wanted.tolist()):
        raise DressError(f"The patient table of {delivery.root} has changed since the last run. Run again first.")
    index = pd.Index(wanted, name="key")
    return pd.DataFrame([found[key] for key in wanted.tolist()], index, ["patient", "practice"], dtype="str")
