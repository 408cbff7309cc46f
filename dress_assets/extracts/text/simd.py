"""Working on many bytes of text at once. The intrinsics are single instructions, and none checks its bounds."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic

_WORD, _BYTE = ir.IntType(64), ir.IntType(8)
_BLOCK = ir.VectorType(_BYTE, 64)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, of: Any) -> Any:
    """Of the place `arguments[1]` in the bytes `arguments[0]`."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(builder.gep(array.data, [arguments[1]]), of.as_pointer())


@intrinsic
def eight_bytes(typing_context: Any, text: Any, place: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, _WORD), align=1)

    return types.uint64(text, types.int64), generate


@intrinsic
def _put_eight_bytes(typing_context: Any, text: Any, place: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments, _WORD), align=1)
        return context.get_dummy_value()

    return types.void(text, types.int64, types.uint64), generate


@intrinsic
def _matches_in_64(typing_context: Any, text: Any, place: Any, byte: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block = builder.load(_address(context, builder, signature, arguments, _BLOCK), align=1)
        first = builder.insert_element(_BLOCK(None), arguments[2], _WORD(0))
        repeated = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), 64)(None))
        return builder.bitcast(builder.icmp_unsigned("==", block, repeated), _WORD)

    return types.uint64(text, types.int64, types.uint8), generate


@njit(inline="always")
def matches(text: np.ndarray, block: int, byte: int) -> np.uint64:
    """A bit for each of the 64 bytes from that place, or as many as there are, set where it is this byte."""
    if block + 64 <= len(text):
        return _matches_in_64(text, block, byte)
    bits = np.uint64(0)
    for place in range(len(text) - block):
        bits |= np.uint64(text[block + place] == byte) << np.uint64(place)
    return bits


@njit(inline="always")
def copy_bytes(text: np.ndarray, start: int, length: int, target: np.ndarray, place: int) -> None:
    """Eight at a time, so up to eight more of the target's bytes are overwritten."""
    if start + length + 8 > len(text):
        for done in range(length):
            target[place + done] = text[start + done]
    else:
        _put_eight_bytes(target, place, eight_bytes(text, start))
        done = 8
        while done < length:
            _put_eight_bytes(target, place + done, eight_bytes(text, start + done))
            done += 8
