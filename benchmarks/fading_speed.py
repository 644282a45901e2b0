"""The fading channel beside GNU Radio's static 100-tap filter, and beside its own fader."""

from functools import partial

from gnuradio import chanlab, channels
from gnuradio.chanlab import _native
from gnuradio.chanlab.scenario.settings import delays_and_powers, settings_of
from harness import compare, samples_per_cpu_second, static_filter

RATE_HZ = 30.72e6
profile = chanlab.Scenario.from_profile
EVA = profile("EVA", max_doppler_hz=70)
NOISE = {"snr_db": 20}
CASES = [
    ("EVA, 70 Hz, 30.72 MS/s", EVA, RATE_HZ, 1.5),
    ("ETU, 300 Hz, 30.72 MS/s", profile("ETU", max_doppler_hz=300), RATE_HZ, 1.2),
    ("TDLC300, 100 Hz, 122.88 MS/s", profile("TDLC300", max_doppler_hz=100), 122.88e6, 1.0),
    ("2x2 EVA, per sample instant", EVA.replace(antennas={"tx": 2, "rx": 2}), RATE_HZ, 0.5),
    ("Flat Rayleigh with noise", EVA.replace(profile=None, paths=[{}], noise=NOISE), RATE_HZ, 2),
]


def ours(scenario, rate_hz=RATE_HZ, **options):
    block = chanlab.fading_channel(scenario, rate_hz, seed=1, **options)
    return samples_per_cpu_second(block, inputs=scenario.inputs, outputs=scenario.outputs)


def peer():
    return samples_per_cpu_second(static_filter())


def stock_fader():
    delays_s, powers = delays_and_powers(settings_of(EVA)[0].paths)
    paths = list(delays_s * RATE_HZ), list(powers**0.5)
    block = channels.selective_fading_model(8, 70 / RATE_HZ, False, 0, 1, *paths, 88)
    return samples_per_cpu_second(block)


if __name__ == "__main__":
    print(f"Instruction set: {_native.instruction_set()}")
    for label, scenario, rate_hz, target in CASES:
        compare(label, partial(ours, scenario, rate_hz), peer, target)
    compare("EVA with low_latency", partial(ours, EVA, low_latency=True), peer, 0.7)
    compare("EVA against selective_fading_model", partial(ours, EVA), stock_fader, 300)
    shadowing = {"sigma_db": 8, "decorrelation_m": 20}
    loaded = EVA.replace(carrier_hz=2e9, shadowing=shadowing, noise=NOISE)
    compare(
        "EVA with shadowing and noise, against EVA", partial(ours, loaded), partial(ours, EVA), 0.65
    )
