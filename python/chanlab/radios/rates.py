"""When a radio's rate counts as the one that was asked for."""

# Synthesizers round a rate by far less, and any two crystals may differ by more.
_SAME_RATE = 5e-6


def is_same_rate(first_hz: float, second_hz: float) -> bool:
    return abs(first_hz / second_hz - 1) <= _SAME_RATE
