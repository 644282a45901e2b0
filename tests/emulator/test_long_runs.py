"""Past 2^32 samples, and after a NaN."""

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab import _native
from gnuradio.chanlab.emulator.compile.channel import channel_spec
from scipy import special

from helpers import autocorrelation, error_db, power, run_chain, white_noise

LATE = _native.LATENCY_SAMPLES


def output_from(first_sample, count, rate_hz, **keys):
    spec = channel_spec(chanlab.Scenario(**keys), rate_hz, 1)
    spec.first_sample = first_sample
    return _native.Channel(spec).process(np.ones((1, count + LATE)))[0, LATE:]


@pytest.mark.parametrize("start", [2**32 - 500_000, 2**44])
def test_statistics_hold(start):
    gain = output_from(start, 1_000_000, 1000, paths=[{}], max_doppler_hz=50)
    assert np.abs(autocorrelation(gain, 201) - special.j0(np.pi * np.arange(201) / 10)).max() < 0.03
    noise = (
        output_from(start, 1_000_000, 1000, paths=[{"spectrum": "static"}], noise={"snr_db": 0}) - 1
    )
    assert np.abs(autocorrelation(noise, 1000) - np.eye(1000)[0]).max() < 0.005


def test_nothing_repeats_after_2_to_the_32():
    keys = {"profile": "EVA", "max_doppler_hz": 1e5, "noise": {"snr_db": 0}}
    first, *later = (output_from(start, 100_000, 1e7, **keys) for start in (0, 2**32, 2**33))
    assert max(abs(np.vdot(first, each)) / len(first) for each in later) < 0.06  # of 1000 cycles


@pytest.mark.parametrize("start", [2**31 - 9999, 2**32 - 9999, 2**40])
def test_phase_holds(start):
    path = {"spectrum": "static", "doppler_shift_hz": 1234}
    output = output_from(start, 20_000, 1e7, paths=[path], radio={"carrier_offset_hz": 77_001})
    sample = start + np.arange(20_000)
    cycles = (sample * 1234 + sample * 77_001) % 10**7 / 1e7
    assert error_db(output, np.exp(2j * np.pi * cycles)) < -60


@pytest.mark.slow
def test_the_sounder_keeps_time_through_2_to_the_32_samples():
    from gnuradio.chanlab.probing.setup import SounderSetup
    from gnuradio.chanlab.recordings.recording import Chunk
    from gnuradio.chanlab.sounder.pipeline import fed_pipeline

    probe = chanlab.Probe.m_sequence(10, samples_per_chip=2)
    scenario = chanlab.Scenario.from_profile(
        "EVA", max_doppler_hz=70, radio={"carrier_offset_hz": 3e4}
    )
    emulator, sent = chanlab.Emulator(scenario, 30.72e6, 1), np.tile(probe.samples, 128)
    chunks = (Chunk(emulator.process(sent)[None], 0) for _ in range(17_000))
    result = fed_pipeline(chunks, SounderSetup((probe,), 30.72e6)).finish().summary
    assert result["snapshots"] * len(probe) > 2**32 and result["gaps"] == 0
    assert result["rms_delay_spread_s"] == pytest.approx(357e-9, rel=0.03)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize(
    "keys",
    [
        {"profile": "Rayleigh"},
        {"profile": "ETU", "noise": {"snr_db": 20}, "antennas": {"rx": 2}},
        {"profile": "EVA", "radio": {"clock_offset_ppm": 50, "carrier_offset_hz": 99}},
        {"profile": "Moving_1"},
    ],
)
def test_a_nan_spoils_a_bounded_stretch(keys, bad):
    scenario, clean = chanlab.Scenario(**keys, max_doppler_hz=100), white_noise(60_000)
    spoiled = np.where(np.arange(60_000) == 30_000, bad, clean)
    expected, output = (chanlab.Emulator(scenario, 30.72e6, 1).process(x) for x in (clean, spoiled))
    differs = np.flatnonzero(np.atleast_2d(output != expected).any(axis=0))
    assert differs[0] > 30_000 - 4096 and differs[-1] < 30_200 + 4096


def test_the_correlator_drops_a_period_with_a_nan():
    probe = chanlab.Probe.m_sequence(8, samples_per_chip=2)
    received = np.tile(probe.samples, 100) + 0.01 * white_noise(100 * len(probe))
    received[40 * len(probe) + 99] = np.nan
    taps = run_chain(received, chanlab.sliding_correlator(probe, 1e6))[0].reshape(-1, len(probe))
    assert 96 <= len(taps) <= 99 and power(taps[-1]) == pytest.approx(power(taps[0]), rel=0.05)
    assert np.isfinite(taps).all()
