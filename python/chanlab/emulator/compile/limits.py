"""What the emulator takes at a given sample rate."""

from ...base.errors import refusal
from ...base.quantities import rate_hint

LONGEST_DELAY_SAMPLES = 1_000_000
MOST_TRACK_SAMPLES = 90_000_000  # in flight, on all inputs together; each takes 8 bytes
HIGHEST_DOPPLER_RATIO = 0.05
MOST_RAYS = 1 << 18


def check_doppler(name: str, doppler_hz: float, sample_rate_hz: float) -> None:
    limit_hz = HIGHEST_DOPPLER_RATIO * sample_rate_hz
    if abs(doppler_hz) > limit_hz * (1 + 1e-9):
        raise refusal(
            "doppler_too_high",
            name=name,
            doppler_hz=doppler_hz,
            limit_hz=limit_hz,
            ratio=HIGHEST_DOPPLER_RATIO,
            sample_rate_hz=sample_rate_hz,
            rate_hint=rate_hint(sample_rate_hz),
        )


def check_longest_delay(delay_s: float, sample_rate_hz: float) -> None:
    samples = delay_s * sample_rate_hz
    if samples > LONGEST_DELAY_SAMPLES:
        raise refusal(
            "delay_too_long", delay_s=delay_s, samples=samples, limit=LONGEST_DELAY_SAMPLES
        )
    if 0 < samples < 0.01 and rate_hint(sample_rate_hz):
        raise refusal(
            "paths_on_one_sample",
            sample_rate_hz=sample_rate_hz,
            rate_hint=rate_hint(sample_rate_hz),
        )


def check_range(distance_m: float, samples: float) -> None:
    if samples > LONGEST_DELAY_SAMPLES:
        raise refusal(
            "ends_too_far", distance_m=distance_m, samples=samples, limit=LONGEST_DELAY_SAMPLES
        )


def check_track_delay(delay_s: float, inputs: int, sample_rate_hz: float) -> None:
    samples = delay_s * sample_rate_hz * inputs
    if samples > MOST_TRACK_SAMPLES:
        raise refusal("track_too_long", delay_s=delay_s, samples=samples, limit=MOST_TRACK_SAMPLES)


def check_track_doppler(doppler_hz: float, sample_rate_hz: float) -> None:
    if doppler_hz >= sample_rate_hz / 2:
        raise refusal(
            "track_doppler_too_high",
            doppler_hz=doppler_hz,
            sample_rate_hz=sample_rate_hz,
            rate_hint=rate_hint(sample_rate_hz),
        )


def check_delay_speed(seconds_per_second: float) -> None:
    if seconds_per_second > HIGHEST_DOPPLER_RATIO:
        raise refusal(
            "delay_slides_too_fast",
            seconds_per_second=seconds_per_second,
            limit=HIGHEST_DOPPLER_RATIO,
        )


def check_size(rays: int) -> None:
    if rays > MOST_RAYS:
        raise refusal("too_many_rays", rays=rays, limit=MOST_RAYS)
