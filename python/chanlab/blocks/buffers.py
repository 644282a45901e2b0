"""How large a block asks its buffers to be."""

_BUFFER_S, _MOST_SAMPLES = 0.01, 1 << 16


def buffer_samples(sample_rate_hz: float, low_latency: bool) -> int:
    """Each call of the scheduler costs as much as thousands of samples. 0 leaves them alone."""
    wanted = min(_MOST_SAMPLES, int(float(sample_rate_hz) * _BUFFER_S))
    return 0 if low_latency or wanted < 16384 else 1 << (wanted.bit_length() - 1)
