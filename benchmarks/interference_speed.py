"""What each kind of interferer adds to the time of a sample, beside what white noise adds."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from gnuradio import chanlab
from harness import ROUNDS, noise

RATE_HZ = 30.72e6
SIGNAL = noise(1 << 15)
CALLS = 20
PLAIN = chanlab.Scenario(profile="AWGN")
TONE = {"kind": "tone", "offset_hz": 1.1e6}
IMPULSES = {"kind": "impulses", "impulse_s": 10e-6, "impulsive_index": 0.1}


def cases(file):
    recording = {"kind": "recording", "file": file}
    return {
        "A tone": TONE,
        "A tone in random bursts, half of the time": TONE
        | {"on_s": 1e-4, "off_s": 1e-4, "random": True},
        "Noise over the whole band": {"kind": "noise"},
        "Noise over half of the band": {"kind": "noise", "bandwidth_hz": RATE_HZ / 2},
        "Noise 180 kHz wide": {"kind": "noise", "bandwidth_hz": 180e3},
        "Noise 100 Hz wide": {"kind": "noise", "bandwidth_hz": 100},
        "Impulses of 10 µs, A = 0.1": IMPULSES,
        "The same with a Gaussian background": IMPULSES | {"gaussian_ratio": 0.01},
        "Impulses of one sample, A = 1": IMPULSES
        | {"impulse_s": 1 / RATE_HZ, "impulsive_index": 1},
        "A recording at the channel's rate": recording | {"sample_rate_hz": RATE_HZ},
        "A recording at 1 MS/s": recording | {"sample_rate_hz": 1e6},
        "A recording at 20 MS/s": recording | {"sample_rate_hz": 20e6},
    }


def nanoseconds_a_sample(emulator):
    started = time.thread_time()
    for _ in range(CALLS):
        emulator.process(SIGNAL)
    return 1e9 * (time.thread_time() - started) / (CALLS * len(SIGNAL))


def compare(label, keys):
    """The three take turns, as the machine's speed drifts."""
    added = {"interference": [keys | {"sir_db": 10}]}, {"noise": {"snr_db": 10}}, {}
    emulators = [chanlab.Emulator(PLAIN.replace(**each), RATE_HZ, seed=1) for each in added]
    times = np.array([list(map(nanoseconds_a_sample, emulators)) for _ in range(ROUNDS)])
    own, white = (times[:, :2] - times[:, 2:]).T
    low, middle, high = statistics.quantiles(own / white)
    print(
        f"{label:44} {np.median(own):6.2f} against {np.median(white):4.2f} ns: "
        f"{middle:.2f} times (quartiles {low:.2f} and {high:.2f})",
        flush=True,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        noise(1 << 21).tofile(file := Path(folder, "other.cf32"))
        for label, keys in cases(file).items():
            compare(label, keys)
