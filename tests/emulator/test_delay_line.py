"""The engine against a float64 time-varying convolution."""

import os

import numpy as np
import pmt
import pytest
from gnuradio import chanlab, gr
from gnuradio.chanlab import _native
from hypothesis import given
from hypothesis import strategies as st

from helpers import band_limited_noise, delayed, error_db, run_chain, run_python

RATE_HZ = 30.72e6


def scattered(delays, **path):
    return [{"delay_s": delay / RATE_HZ, **path} for delay in delays]


CASES = {
    "EVA": {"profile": "EVA", "max_doppler_hz": 70},
    "ETU, fast": {"profile": "ETU", "max_doppler_hz": 3000},
    "EPA, faster": {"profile": "EPA", "max_doppler_hz": 1e5},
    "EVA at the Doppler limit": {"profile": "EVA", "max_doppler_hz": 0.05 * RATE_HZ},
    "frozen": {"profile": "ETU"},
    "half a sample": {"paths": scattered([0.5], spectrum="static")},
    "tone": {"paths": scattered([3.3], spectrum="static", doppler_shift_hz=2e4)},
    "far echoes": {
        "paths": scattered([0, 1.7, 5.2, 9000.4, 9003.1, 9011.9, 100_000]),
        "max_doppler_hz": 500,
    },
    "COST 207": {"profile": "COST207_HT12", "max_doppler_hz": 2000},
    "Gaussian": {"profile": "HF_low_quiet", "max_doppler_hz": 2000},
    "shadowing": {
        "profile": "EPA",
        "carrier_hz": 1e9,
        "max_doppler_hz": 3e4,
        "shadowing": {"sigma_db": 10, "decorrelation_m": 0.5},
    },
    **{
        name: {"paths": scattered([0, 2.5], envelope=name, **keys), "max_doppler_hz": 1e4}
        for name, keys in {
            "nakagami": {"nakagami_m": 5},
            "weibull": {"weibull_shape": 1.2},
            "lognormal": {"sigma_db": 3},
            "suzuki": {"sigma_db": 8},
        }.items()
    },
    "births": {
        "paths": [{}, {"delay_s": 1e-7, "birth_s": 1.1e-3, "death_s": 1.6e-3, "ramp_s": 1e-4}],
        "max_doppler_hz": 200,
    },
    "timeline": {
        "max_doppler_hz": 300,
        "loop": True,
        "timeline": [
            {"duration_s": 2e-4, "profile": "EVA", "fade_s": 0},
            {"duration_s": 1e-4, "profile": "EPA", "fade_s": 2e-4, "gain_db": -3},
            {"duration_s": 3e-4, "profile": "ETU", "max_doppler_hz": 5000},
        ],
    },
    "vehicle": {"profile": "TDL-A", "delay_spread_s": 3e-8, "max_doppler_hz": 4600},
    "common shift": {
        "paths": scattered([0, 3.4, 8.8], doppler_shift_hz=-4e4),
        "max_doppler_hz": 200,
    },
    "shifts that nearly agree": {
        "paths": [
            *scattered([0], doppler_shift_hz=1e6, k_factor_db=6, los_doppler_hz=3e3),
            *scattered([2.2], doppler_shift_hz=1.01e6),
            *scattered([700], doppler_shift_hz=0.99e6, spectrum="static"),
        ],
        "max_doppler_hz": 5000,
    },
    "shifted stages": {
        "max_doppler_hz": 300,
        "loop": True,
        "timeline": [
            {"duration_s": 3e-4, "fade_s": 2e-4, "paths": scattered([0, 1.5], doppler_shift_hz=hz)}
            for hz in (5e4, -8e4)
        ],
    },
    "train": {"profile": "HST", "max_doppler_hz": 1e4},
    "256 paths": {"paths": scattered(np.arange(256) * 7.37), "max_doppler_hz": 200},
}


@pytest.mark.parametrize("keys", CASES.values(), ids=CASES)
def test_matches_float64_convolution(keys):
    count = 1 << (17 if keys in (CASES["far echoes"], CASES["Gaussian"]) else 15)
    signal = band_limited_noise(count)
    emulator = chanlab.Emulator(chanlab.Scenario.from_dict(keys), RATE_HZ, seed=3)
    late = emulator.latency_samples
    output = emulator.process(np.tile(signal, 3))[count + late : 2 * count + late]
    gains = emulator.true_gains(count + np.arange(count))
    delays = emulator.true_delays_s([0])[:, 0] * RATE_HZ
    expected = sum(gain * delayed(signal, at) for gain, at in zip(gains, delays, strict=True))
    assert error_db(output, expected) < -60


def in_band_error_db(scenario, rate_hz, seed):
    """For any antennas, against sums of the true gains at every sample."""
    count = 1 << 13
    signals = np.array(
        [np.roll(band_limited_noise(count), 997 * i) for i in range(scenario.inputs)]
    )
    emulator = chanlab.Emulator(scenario, rate_hz, seed)
    late = emulator.latency_samples
    output = np.atleast_2d(emulator.process(np.tile(signals, 3)))[
        :, count + late : 2 * count + late
    ]
    delays = emulator.true_delays_s([0])[:, 0] * rate_hz
    gains = emulator.true_gains(count + np.arange(count))
    gains = gains.reshape(scenario.outputs, scenario.inputs, len(delays), count)
    echoes = np.array([[delayed(signal, at) for at in delays] for signal in signals])
    return error_db(output, np.einsum("oipt,ipt->ot", gains, echoes))


@pytest.mark.parametrize("doppler_hz", [70, 400, 2500, 4e4])
@pytest.mark.parametrize(("tx", "rx"), [(1, 1), (1, 2), (2, 2), (2, 5), (3, 1), (4, 4), (8, 7)])
def test_accuracy_holds_for_each_way_to_join_knots(tx, rx, doppler_hz):
    """Among these are lines, parabolas, parabolas in pieces, and ramped inputs."""
    antennas = {"tx": tx, "rx": rx}
    scenario = chanlab.Scenario.from_profile("EPA", max_doppler_hz=doppler_hz, antennas=antennas)
    assert in_band_error_db(scenario, RATE_HZ, seed=2) < -62


@pytest.mark.parametrize("frequency", [-0.4, -0.21, 0.0, 0.37, 0.4])
@pytest.mark.parametrize("delay", [0.1, 0.25, 0.5, 0.9])
def test_delay_is_exact_at_every_frequency_in_band(frequency, delay):
    scenario = chanlab.Scenario(paths=scattered([delay], spectrum="static"))
    emulator = chanlab.Emulator(scenario, RATE_HZ)
    time = np.arange(500)
    output = emulator.process(np.exp(2j * np.pi * frequency * time))
    expected = np.exp(2j * np.pi * frequency * (time - delay - emulator.latency_samples))
    assert error_db(output[50:], expected[50:]) < -66


@given(
    case=st.sampled_from(
        [
            "EVA",
            "ETU, fast",
            "EPA, faster",
            "far echoes",
            "tone",
            "timeline",
            "vehicle",
            "common shift",
            "shifted stages",
        ]
    ),
    cuts=st.lists(st.integers(0, 30_000), max_size=12),
)
def test_buffer_sizes_do_not_change_the_channel(case, cuts):
    scenario = chanlab.Scenario.from_dict({**CASES[case], "noise": {"snr_db": 10}})
    signal = band_limited_noise(30_000, edge=0.5)
    whole = chanlab.Emulator(scenario, RATE_HZ, seed=5).process(signal)
    emulator = chanlab.Emulator(scenario, RATE_HZ, seed=5)
    pieces = [emulator.process(piece) for piece in np.split(signal, sorted([1, 2, *cuts]))]
    assert error_db(np.concatenate(pieces), whole) < -100


@pytest.mark.parametrize("most_per_call", [7, 1000, 100_000])
def test_block_gives_what_the_emulator_gives(most_per_call):
    scenario = chanlab.Scenario.from_profile("EVA", max_doppler_hz=300, noise={"snr_db": 20})
    signal = band_limited_noise(50_001)
    block = chanlab.fading_channel(scenario, sample_rate_hz=RATE_HZ, seed=9)
    block.set_max_noutput_items(most_per_call)
    output, _ = run_chain(signal, block)
    assert len(output) == len(signal)
    assert error_db(output, chanlab.Emulator(scenario, RATE_HZ, 9).process(signal)) < -100


def test_tags_move_with_the_signal():
    block = chanlab.fading_channel(chanlab.Scenario(paths=[{"spectrum": "static"}]), RATE_HZ)
    marks = [0, 5, 4090, 4095, 4096, 12_000, 19_980]
    signal = np.zeros(20_000)
    signal[marks] = 1
    tags = [gr.python_to_tag((mark, pmt.intern("mark"), pmt.PMT_T, pmt.PMT_F)) for mark in marks]
    output, moved = run_chain(signal, block, tags=tags)
    assert block.latency_samples <= 16
    assert [tag.offset for tag in moved] == [mark + block.latency_samples for mark in marks]
    assert list(np.flatnonzero(np.abs(output) > 0.5)) == [tag.offset for tag in moved]


def test_without_a_seed_each_instance_is_a_new_channel():
    scenario = chanlab.Scenario.from_profile("EPA", max_doppler_hz=5)
    first, second = (chanlab.Emulator(scenario, RATE_HZ) for _ in range(2))
    output = first.process(np.ones(100))
    assert not np.allclose(output, second.process(np.ones(100)))
    assert np.array_equal(
        output, chanlab.Emulator(scenario, RATE_HZ, first.seed).process([1] * 100)
    )


@pytest.mark.parametrize("instruction_set", _native.instruction_sets())
def test_every_instruction_set_gives_the_same_channel(instruction_set, tmp_path):
    code = """
import numpy as np
from gnuradio import chanlab
scenario = chanlab.Scenario.from_profile("ETU", max_doppler_hz=300, noise={"snr_db": 10})
signal = np.exp(1j * np.arange(40_001.0) ** 2 / 777)
output = np.array([chanlab.Emulator(scenario, rate, 1).process(signal) for rate in (3e7, 1e4)])
"""
    here = {}
    exec(code, here)
    code += "np.save('out', output); print(chanlab._native.instruction_set())"
    used = run_python(code, cwd=tmp_path, env={**os.environ, "CHANLAB_SIMD": instruction_set})
    assert used.strip() == instruction_set
    assert error_db(np.load(tmp_path / "out.npy"), here["output"]) < -100
