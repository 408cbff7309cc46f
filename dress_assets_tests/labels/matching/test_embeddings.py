import numpy as np
import pandas as pd
import pytest

from dress_assets.labels.matching.embeddings import load_model, suggest
from dress_assets.study.errors import DressError


def test_the_nearest_come_first_without_opposites_or_denials():
    angles = {"high salt": 0, "Low salt": 1, "No salt": 2, "H/O: salt": 3, "Gout": 80, "Brine": 9, "Sea": 20, "Cut": 85}

    def embed(texts):
        radians = np.radians([angles[text] for text in texts])
        return np.c_[np.cos(radians), np.sin(radians)]

    codes = pd.DataFrame({"code": list(angles)[1:], "description": list(angles)[1:]})
    assert suggest(["high salt"], codes, embed)["code"].tolist() == ["Brine", "Sea", "Gout"]
    assert suggest([], codes, embed).empty


def test_a_missing_model_or_extra_is_named(tmp_path):
    with pytest.raises(DressError, match=r"\.\[suggest\]|holds no model"):
        load_model(tmp_path)
