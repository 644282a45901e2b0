"""The fading channel beside GNU Radio's static filter and its own fader."""

import numpy as np
from gnuradio import chanlab, channels
from gnuradio.chanlab import _native
from gnuradio.chanlab.models.scenario import paths_of
from harness import compare, samples_per_cpu_second, static_filter

RATE_HZ = 30.72e6
EVA = chanlab.Scenario.from_profile("EVA", max_doppler_hz=70)


def ours():
    return samples_per_cpu_second(chanlab.fading_channel(EVA, RATE_HZ, seed=1))


def stock_fader():
    delays = [path.delay_s * RATE_HZ for path in paths_of(EVA)]
    amplitudes = [float(np.sqrt(10 ** (path.power_db / 10))) for path in paths_of(EVA)]
    block = channels.selective_fading_model(8, 70 / RATE_HZ, False, 0, 1, delays, amplitudes, 88)
    return samples_per_cpu_second(block)


if __name__ == "__main__":
    print(f"Instruction set: {_native.instruction_set()}")
    compare(
        "EVA against fft_filter_ccc", ours, lambda: samples_per_cpu_second(static_filter()), 0.7
    )
    compare("EVA against selective_fading_model", ours, stock_fader, 300)
