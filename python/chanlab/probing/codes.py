"""Chip sequences."""

import math

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.records import integer

# Those of GNU Radio's glfsr_source, from degree 3.
_BUILT_IN_MASKS = (
    *(0x5, 0x9, 0x12, 0x21, 0x41, 0x8E, 0x108, 0x204, 0x402, 0x829, 0x100D, 0x2015),
    *(0x4001, 0x8016, 0x10004, 0x20013, 0x40013, 0x80004),
)
LOWEST_DEGREE = 3  # A shorter code has under seven chips.
HIGHEST_DEGREE = 20  # A longer one has over a million.
read_length = integer(7, 1 << 20)


def built_in_mask(degree: int) -> int:
    return _BUILT_IN_MASKS[degree - LOWEST_DEGREE]


def _register_bits(degree: int, mask: int) -> Array | None:
    """Returns one period of a right-shifting Galois register, or None if it is not maximal."""
    bits = bytearray((1 << degree) - 1)
    state = 1
    for index in range(len(bits)):
        if index and state == 1:
            return None
        bits[index] = bit = state & 1
        state = (state >> 1) ^ (mask if bit else 0)
    return np.frombuffer(bits, np.uint8)


def m_sequence(degree: int, mask: int | None) -> tuple[Array, str]:
    """Returns the chips, as +1 and -1, and their name."""
    degree = integer(LOWEST_DEGREE, HIGHEST_DEGREE)(degree, "degree")
    mask = integer(0, 1 << 32)(mask or 0, "mask") or built_in_mask(degree)
    bits = _register_bits(degree, mask) if mask.bit_length() == degree else None
    if bits is None:
        raise refusal("bad_mask", mask=mask, degree=degree, built_in_mask=built_in_mask(degree))
    return 2.0 * bits - 1, f"m-sequence of {len(bits)} chips, mask {mask:#x}"


def reversed_mask(degree: int, mask: int) -> int:
    """Returns the mask whose m-sequence runs backwards."""
    polynomial = f"{mask << 1 | 1:0{degree + 1}b}"
    return int(polynomial[::-1], 2) >> 1


def gold(degree: int, index: int, mask: int | None) -> tuple[Array, str]:
    """Returns an m-sequence times its preferred decimation, the latter advanced by `index`."""
    first, _ = m_sequence(degree, mask)
    degree, length = len(first).bit_length(), len(first)
    if degree % 4 == 0:
        raise refusal("no_gold_codes", degree=degree)
    index = integer(0, length - 1)(index, "index")
    second = first[(np.arange(length) + index) * (3 if degree % 2 else 5) % length]
    return first * second, f"Gold code {index} of {length} chips"


def _chirp(length: int, root: int) -> Array:
    count = np.arange(length, dtype=np.int64)
    half_turns = count * (count + length % 2) % (2 * length) * root % (2 * length)
    return np.asarray(np.exp(-1j * np.pi * half_turns / length))


def zadoff_chu(length: int, root: int) -> tuple[Array, str]:
    length = read_length(length, "length")
    root = integer(1, length - 1)(root, "root")
    if math.gcd(root, length) != 1:
        raise refusal("bad_root", root=root, length=length)
    return _chirp(length, root), f"Zadoff-Chu sequence of {length} chips, root {root}"


def multitone(length: int) -> tuple[Array, str]:
    """Returns equal tones at every multiple of the period rate but DC, phased for a low peak."""
    tones = np.fft.ifftshift(_chirp(read_length(length, "length"), 1))
    tones[0] = 0
    return np.fft.ifft(tones), f"multitone of {len(tones)} chips"


def pulse_train(length: int) -> tuple[Array, str]:
    chips = np.zeros(read_length(length, "length"))
    chips[0] = 1
    return chips, f"one pulse every {len(chips)} chips"
