"""Warnings and reasons that code must tell apart. It asks for their kind, so their wording is free to change."""

from typing import Self


class Message(str):
    """A text with a declared kind, which pickling and the store keep. Any text made from it is plain again."""

    kind: str

    def __new__(cls, text: str, kind: str = "") -> Self:
        message = super().__new__(cls, text)
        message.kind = kind
        return message


def kind_of(text: str) -> str:
    """Empty for a plain text, as most warnings are, and as all are that earlier releases stored."""
    return text.kind if isinstance(text, Message) else ""
