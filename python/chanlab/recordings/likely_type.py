"""The type that raw samples most likely have.

Read as their own type, samples keep to a narrow range of sizes. Read as another, they scatter.
So the likely type is the one in which they could be written with the fewest bits. A value costs
the entropy of its class (sign, size and trailing zeros), and then its remaining bits in full.
"""

from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.notices import Notice
from .sample_types import SampleType

_WIDER_TYPES = ("f32", "f64", "i16", "i32", "i16_be", "f32_be")
_FEWEST_BYTES = 2048  # Fewer bytes could be anything.
FRAME_BYTES = 16  # Every type's samples fit evenly into this.
_LEAST_COST = 2.5  # Under so many bits a byte, a signal is too simple to tell.
_CLEAR_LEAD = 0.1  # Another type must save this much.
_RARE = 0.05  # Real floats are huge in less than this share of values.
_USUAL = 0.15  # A real signal has more than this share near zero.
_COMMON_VALUES = 4  # Clipped samples and unshaped symbols have a few common values.
_COMMON_SHARE = 0.1  # A value this common gets a class.


def looks_like_floats(content: bytes, component: str = "<f4") -> bool:
    """Integers or text, read as floats, spread over dozens of orders of magnitude."""
    values = np.frombuffer(content, component, len(content) // np.dtype(component).itemsize)
    with np.errstate(invalid="ignore"):
        sizes = np.abs(values[values != 0])
        return not len(sizes) or bool(np.mean((sizes > 1e-20) & (sizes < 1e7)) > 0.98)


def _classes_and_bits(values: Array) -> tuple[Array, Array]:
    """Returns the class of each value, and the bits that it leaves open."""
    if values.dtype.kind == "f":
        width = np.finfo(values.dtype).nmant
        words = values.view(values.dtype.str.replace("f", "i")).astype(np.int64)
        sizes, digits, lengths = words >> width, words & ((1 << width) - 1) | 1 << width, width + 1
    else:
        middle = 1 << 8 * values.itemsize - 1 if values.dtype.kind == "u" else 0
        signed = values.astype(np.int64) - middle
        digits = np.abs(signed)
        lengths = np.frexp(digits)[1]
        sizes = lengths * np.sign(signed)
    lowest_bit = np.frexp(digits & -digits)[1]
    return sizes * 64 + lowest_bit, np.maximum(lengths - lowest_bit - 1, 0)


def _bits_per_value(values: Array) -> float:
    classes, bits = _classes_and_bits(values)
    words = values.view(f"u{values.itemsize}")
    found, counts = np.unique(words, return_counts=True)
    for rank, index in enumerate(np.argsort(counts)[-_COMMON_VALUES:]):
        if counts[index] > _COMMON_SHARE * len(values):
            is_it = words == found[index]
            classes[is_it], bits[is_it] = (1 << 40) + rank, 0
    cost = float(bits.mean()) + _entropy(np.unique(classes, return_counts=True)[1])
    if values.dtype.kind == "f":  # those made from a converter's integers take few values
        return min(cost, _entropy(counts) + 8 * values.itemsize * len(found) / len(values))
    return cost


def _entropy(counts: Array) -> float:
    shares = counts / counts.sum()
    return float(-shares @ np.log2(shares))


def _bits_per_byte(content: bytes, sample_type: SampleType) -> float:
    """I and Q are taken to be alike, unless Q never changes."""
    values = np.frombuffer(content, sample_type.component)
    if (values[1::2] == values[1]).all():
        return _bits_per_value(values[::2]) / (2 * values.itemsize)
    return _bits_per_value(values) / values.itemsize


def _has_wrong_sign(content: bytes, is_signed: bool) -> bool:
    """Bytes of the other kind keep away from zero, and gather round it once they are read so."""
    as_signed = np.abs(np.frombuffer(content, np.int8) + 0.5)
    own, other = (as_signed, 128 - as_signed) if is_signed else (128 - as_signed, as_signed)
    gathers = np.mean(other < 0.5 * np.sqrt(np.mean(other**2))) > _USUAL
    is_clipped = np.mean(own > 127) > 0.5
    return bool(np.mean(own < 64) < _USUAL and gathers and not is_clipped)


def _are_absurd_floats(content: bytes, component: "np.dtype[Any]") -> bool:
    """Tiny values alone are not, since a pulse's tail has them. Nor is the usual NaN."""
    sizes = np.abs(np.frombuffer(content, component))
    words = f"u{sizes.itemsize}"
    usual = np.array([0, np.nan, np.inf], sizes.dtype).view(words)
    sizes = sizes[~np.isin(sizes.view(words), usual)]
    with np.errstate(invalid="ignore"):
        is_huge, is_subnormal = ~(sizes < 1e12), sizes < np.finfo(component).tiny
    return bool(len(sizes) and (is_huge.mean() > _RARE or is_subnormal.mean() > 0.5))


def likelier_type(content: bytes, stated: SampleType) -> SampleType | None:
    """Returns None unless the samples plainly are of another type than `stated`."""
    frames = np.frombuffer(content[: len(content) // FRAME_BYTES * FRAME_BYTES], np.uint8)
    frames = frames.reshape(-1, FRAME_BYTES)
    content = frames[frames.any(axis=1)].tobytes()  # silence tells nothing
    if len(content) < _FEWEST_BYTES or stated.is_packed:
        return None
    is_absurd = not stated.is_integer and _are_absurd_floats(content, stated.component)
    if stated.component.str[1:] == "f4" and not is_absurd:
        # Doubles that were made from integers mostly have zeros where each I would be.
        zero_i, zero_q = (np.frombuffer(content, "<f4").reshape(-1, 2) == 0).mean(axis=0)
        are_doubles = zero_i > zero_q + 0.5 and looks_like_floats(content, "<f8")
        return SampleType.named(f"{stated.name[0]}f64") if are_doubles else None
    is_signed = stated.component != np.uint8
    byte = "i8" if is_signed != _has_wrong_sign(content, is_signed) else "u8"
    candidates = [SampleType.named(stated.name[0] + name) for name in (*_WIDER_TYPES, byte)]
    costs = {
        each: _bits_per_byte(content, each)
        for each in candidates
        if each.is_integer or looks_like_floats(content, each.component.str)
    }
    best = min(costs, key=costs.__getitem__)
    if best == stated:
        return None
    if is_absurd or best.component.itemsize == stated.component.itemsize == 1:
        return best
    # A wider type must not win only because it reads the sign of a loud byte the other way.
    alike = ("ci8", "cu8") if stated.component.itemsize == 1 else (stated.name,)
    own_cost = min(_bits_per_byte(content, SampleType.named(name)) for name in alike)
    return best if own_cost > max(_LEAST_COST, costs[best] + _CLEAR_LEAD) else None


def wrong_type_warnings(name: str, content: bytes, stated: SampleType) -> list[Notice]:
    if (likely := likelier_type(content, stated)) is None:
        return []
    return [
        Notice("sample_type_doubtful", name=name, used=stated.short_name, likely=likely.short_name)
    ]
