"""Chip sequences."""

import numpy as np

from .arrays import Array
from .errors import InputError
from .records import integer

# Those of GNU Radio's glfsr_source, from degree 3.
_BUILT_IN_MASKS = (
    *(0x5, 0x9, 0x12, 0x21, 0x41, 0x8E, 0x108, 0x204, 0x402, 0x829, 0x100D, 0x2015),
    *(0x4001, 0x8016, 0x10004, 0x20013, 0x40013, 0x80004),
)
LOWEST_DEGREE, HIGHEST_DEGREE = 3, 20


def built_in_mask(degree: int) -> int:
    return _BUILT_IN_MASKS[degree - LOWEST_DEGREE]


def _register_bits(degree: int, mask: int) -> Array | None:
    """One period of a right-shifting Galois register, or None if it is not maximal."""
    bits = bytearray((1 << degree) - 1)
    state = 1
    for index in range(len(bits)):
        if index and state == 1:
            return None
        bits[index] = bit = state & 1
        state = (state >> 1) ^ (mask if bit else 0)
    return np.frombuffer(bits, np.uint8)


def m_sequence(degree: int, mask: int | None) -> tuple[Array, str]:
    """The chips, as +1 and -1, and their name."""
    degree = integer(LOWEST_DEGREE, HIGHEST_DEGREE)(degree, "degree")
    mask = integer(0, 1 << 32)(mask or 0, "mask") or built_in_mask(degree)
    bits = _register_bits(degree, mask) if mask.bit_length() == degree else None
    if bits is None:
        raise InputError(
            f"mask {mask:#x} gives no m-sequence of degree {degree}; give a primitive "
            f"polynomial shifted right by one, such as {built_in_mask(degree):#x}"
        )
    return 2.0 * bits - 1, f"m-sequence of {len(bits)} chips, mask {mask:#x}"
