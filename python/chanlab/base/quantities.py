"""Readers of the quantities that many subjects take."""

from .records import integer, number, positive

LOWEST_USUAL_RATE_HZ = 1000
LOWEST_CARRIER_HZ = 3e4

read_seed = integer(0, 2**64 - 1)
read_threads = integer(1, 1024)
read_rate = positive(1e11, "it is in samples per second")
read_carrier = number(LOWEST_CARRIER_HZ, 1e13, "it is in Hz: 900 MHz is 900e6")
read_speed = number(0, 1e5)
read_bandwidth = number(LOWEST_USUAL_RATE_HZ, 1e11, "it is in Hz: 2 MHz is 2e6")
# In a shorter one, a late thread would pass for a lost reserve.
read_relay_buffer = number(0.005, 2, "it is in seconds")
read_advance = integer(0, 10_000)  # This is in samples.
read_depth_db = positive(150)  # below a peak; float32 samples show no more


def rate_hint(sample_rate_hz: float) -> str:
    """Returns what to add to a message if the rate looks as if it was given in MHz."""
    if sample_rate_hz >= LOWEST_USUAL_RATE_HZ:
        return ""
    return f". The rate is in Hz: {sample_rate_hz:g} MS/s is {sample_rate_hz:g}e6"
