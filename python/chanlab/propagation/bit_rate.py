"""The bit rate that a delay spread allows."""

_SPREAD_PER_BIT = 0.1  # the most that a modem bears without an equaliser


def highest_bit_rate(delay_spread_s: float) -> float:
    return _SPREAD_PER_BIT / delay_spread_s
