"""Any number of threads gives the same bits."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from hypothesis import given
from hypothesis import strategies as st

from helpers import band_limited_noise, error_db, run_chain, run_python, wait_until

RATE_HZ = 30.72e6
EVA = {"profile": "EVA", "max_doppler_hz": 300, "noise": {"snr_db": 20}}
FAULTS = {
    "clock_offset_ppm": 30,
    "carrier_offset_hz": 1e3,
    "linewidth_hz": 100,
    "amplifier": {"backoff_db": 6},
    "adc_bits": 10,
}
CASES = {
    "EVA": EVA,
    "4x4": {**EVA, "profile": "TDLB100", "max_doppler_hz": 400, "antennas": {"tx": 4, "rx": 4}},
    "8x3": {**EVA, "max_doppler_hz": 20, "antennas": {"tx": 8, "rx": 3}},
    "two slants": {**EVA, "polarization": {}},
    "fast": {**EVA, "max_doppler_hz": 2e5},
    "far echoes": {"max_doppler_hz": 9, "paths": [{"delay_s": s} for s in (0, 1e-7, 3e-4, 2e-3)]},
    "shifted": {"max_doppler_hz": 90, "paths": [{"doppler_shift_hz": 4e4, "delay_s": 1e-8}]},
    "moving": {"paths": [{"extra_delay_s": [[0, 0], [1e-3, 1e-7], [3e-3, 2e-8]]}]},
    "faults": {**EVA, "antennas": {"tx": 2, "rx": 2}, "radio": FAULTS, "signal_power": "keyed"},
    "timeline": {
        "max_doppler_hz": 30,
        "loop": True,
        "timeline": [
            {"duration_s": 5e-4, "profile": "EVA", "fade_s": 0, "noise": {"snr_db": 3}},
            {"duration_s": 1e-5, "profile": "EPA", "fade_s": 2e-4},
            {"duration_s": 7e-4, "profile": "ETU", "max_doppler_hz": 5000},
        ],
    },
}
SIGNAL = band_limited_noise(1 << 17)


def run(keys, threads, cuts, change=None):
    scenario = chanlab.Scenario.from_dict(keys)
    emulator = chanlab.Emulator(scenario, RATE_HZ, seed=4, threads=threads)
    signals = np.array([np.roll(SIGNAL, 999 * port) for port in range(scenario.inputs)])
    outputs = []
    for piece in np.split(signals, cuts, axis=1):
        outputs.append(emulator.process(piece))
        if change:
            change(emulator)
    return np.concatenate(outputs, axis=-1)


@pytest.mark.parametrize("keys", CASES.values(), ids=CASES)
def test_output_is_the_same(keys):
    alone = run(keys, 1, [40_001])
    assert np.abs(alone).max() > 0.01
    for threads in (2, 3, 7):
        assert np.array_equal(run(keys, threads, [40_001]), alone)


@given(cuts=st.lists(st.integers(0, len(SIGNAL)), max_size=5), threads=st.integers(2, 9))
def test_output_is_the_same_however_it_is_cut(cuts, threads):
    assert np.array_equal(run(EVA, threads, sorted(cuts)), run(EVA, 1, sorted(cuts)))


def test_output_is_the_same_through_changes():
    def speed_up(emulator):
        emulator.set_max_doppler_hz(3 * emulator.scenario.max_doppler_hz)

    keys = {**EVA, "radio": {"carrier_offset_hz": 500, "linewidth_hz": 10}}
    assert np.array_equal(run(keys, 3, [9000], speed_up), run(keys, 1, [9000], speed_up))


def test_block_takes_threads():
    block = chanlab.fading_channel(chanlab.Scenario.from_dict(EVA), RATE_HZ, 4, threads=3)
    output, _ = run_chain(SIGNAL, block)
    assert error_db(output, run(EVA, 1, [])) < -100


def test_threads_start_and_end_with_their_emulator():
    tasks = Path("/proc/self/task")
    before = set(tasks.iterdir())
    emulator = chanlab.Emulator(chanlab.Scenario.from_dict(EVA), RATE_HZ, threads=4)
    helpers = set(tasks.iterdir()) - before
    assert len(helpers) == 3
    del emulator
    wait_until(lambda: not helpers & set(tasks.iterdir()))


def test_forked_child_works_without_the_helpers():
    code = """
import os
import numpy as np
from gnuradio import chanlab
scenario = chanlab.Scenario.from_profile("EVA", max_doppler_hz=70)
emulator, signal = chanlab.Emulator(scenario, 3e7, 1, threads=3), np.ones(100_000)
emulator.process(signal)
if child := os.fork():
    os.waitpid(child, 0)
print(emulator.process(signal).sum(), flush=True)
del emulator
os._exit(0)  # as multiprocessing does, for GNU Radio's own exit hangs in a child
"""
    of_child, of_parent = run_python(code).split()
    assert of_child == of_parent


@pytest.mark.parametrize("threads", [0, -1, 1.5, "two", None, 5000])
@pytest.mark.parametrize("make", [chanlab.Emulator, chanlab.fading_channel])
def test_bad_counts_are_refused(make, threads):
    with pytest.raises(chanlab.InputError, match="threads"):
        make(chanlab.Scenario.from_dict(EVA), RATE_HZ, threads=threads)
