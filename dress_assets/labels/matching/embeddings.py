"""Suggestions from a pretrained sentence model in a folder of the user's. It needs the extra `suggest`.

They label nothing, and no request is made.
"""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from dress_assets.labels.matching.meanings import meaning_of
from dress_assets.labels.matching.negation import is_hearsay
from dress_assets.labels.matching.word_lists import WordLists
from dress_assets.labels.matching.word_roles import are_opposed
from dress_assets.labels.wording import plain, plain_words
from dress_assets.study.errors import DressError

Embed = Callable[[Sequence[str]], np.ndarray]
"""Gives a row of unit length for each text."""

_SUGGESTIONS = 3
_LOOKED_AT = 20
_MOST_TOKENS = 32
_BATCH = 64
_DENIALS = plain_words(WordLists("negation").words("never suggested"))


def load_model(folder: Path) -> Embed:
    """The folder has `tokenizer.json` and `model.onnx`, the second perhaps in `onnx/`."""
    try:
        import onnxruntime
        from tokenizers import Tokenizer
    except ImportError:
        raise DressError('--model needs an extra. Run pip install ".[suggest]" in the DRESS folder.') from None
    weights = folder / "model.onnx" if (folder / "model.onnx").exists() else folder / "onnx" / "model.onnx"
    try:
        tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        session = onnxruntime.InferenceSession(weights, providers=["CPUExecutionProvider"])
    except Exception as fault:  # neither library has an error class of its own
        raise DressError(
            f"{folder} holds no model that can be read. Download tokenizer.json and onnx/model.onnx of "
            "sentence-transformers/all-MiniLM-L6-v2 into it."
        ) from fault
    onnxruntime.disable_telemetry_events()
    tokenizer.enable_padding()
    tokenizer.enable_truncation(_MOST_TOKENS)

    def embed_batch(texts: list[str]) -> np.ndarray:
        tokens = tokenizer.encode_batch([text.removeprefix("[D]").removeprefix("[X]") for text in texts])
        ids, mask = np.array([each.ids for each in tokens]), np.array([each.attention_mask for each in tokens])
        given = {"input_ids": ids, "attention_mask": mask, "token_type_ids": np.zeros_like(ids)}
        states = session.run(None, {wanted.name: given[wanted.name] for wanted in session.get_inputs()})[0]
        sums = (states * mask[..., None].astype(states.dtype)).sum(axis=1)
        return sums / np.linalg.norm(sums, axis=1, keepdims=True)

    def embed(texts: Sequence[str]) -> np.ndarray:
        order = np.argsort([len(text) for text in texts])  # texts of one length need no padding
        batches = (order[start : start + _BATCH] for start in range(0, len(order), _BATCH))
        return np.concatenate([embed_batch([texts[n] for n in batch]) for batch in batches])[np.argsort(order)]

    return embed


def suggest(phrases: Sequence[str], codes: pd.DataFrame, embed: Embed) -> pd.DataFrame:
    """For each phrase its nearest codes, best first: `phrase`, `code`, `description`. Never an opposite or a denial."""
    described, rows = codes[["code", "description"]].to_numpy().tolist(), []
    if phrases and described:
        likeness = embed(phrases) @ embed([description for _, description in described]).T
        for phrase, scores in zip(phrases, likeness, strict=True):
            nearest = (described[n] for n in np.argsort(-scores, kind="stable")[:_LOOKED_AT])
            rows += [(phrase, *code) for code in nearest if _may_mean(phrase, code[1])][:_SUGGESTIONS]
    return pd.DataFrame(rows, columns=["phrase", "code", "description"], dtype="str")


def _may_mean(phrase: str, description: str) -> bool:
    """A model places "no cough" and "low potassium" right beside "cough" and "high potassium"."""
    one, other = plain(phrase), plain(description)
    denials = _DENIALS.intersection(other.split()).difference(one.split())
    return not (denials or is_hearsay(other) or are_opposed(meaning_of(one), meaning_of(other)))
