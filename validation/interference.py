"""Each kind of interferer, against its closed form."""

import tempfile
from pathlib import Path

import numpy as np
from gnuradio import chanlab
from scipy import signal, stats

from .interference_laws import (
    bpsk_beside_a_tone,
    class_a_exceedance,
    run_lengths,
    voltage_deviation_db,
)
from .tools import panels, picture, table

RATE_HZ, SIR_DB, COUNT = 48e3, 10, 1 << 23
LEVEL = 10 ** (-SIR_DB / 10)


def _db(power):
    return 10 * np.log10(power)


def _heard(keys, count=COUNT):
    """The output for a silent input, scaled so that the power asked for is 1."""
    scenario = chanlab.Scenario(profile="AWGN", interference=[{"sir_db": SIR_DB, **keys}])
    emulator = chanlab.Emulator(scenario, RATE_HZ, seed=1)
    late = emulator.latency_samples
    return emulator.process(np.zeros(count + late))[late:].astype(complex) / LEVEL**0.5


def _power_error(samples):
    return f"{abs(_db(np.mean(abs(samples) ** 2))):.3f}"


def _error_db(samples, exact):
    """The seed gives the interferer a phase, which is taken out."""
    turned = exact * np.exp(1j * np.angle(np.vdot(exact, samples)))
    return _db(np.sum(abs(samples - turned) ** 2) / np.sum(abs(exact) ** 2))


def _tone():
    tone = _heard({"kind": "tone", "offset_hz": 1234.5})
    error_db = _error_db(tone, np.exp(2j * np.pi * 1234.5 * np.arange(COUNT) / RATE_HZ))
    return "Tone", _power_error(tone), f"It differs from exp(j2πft) by {error_db:.0f} dB"


def _bands(axes):
    for offset_hz, width_hz in (-12e3, 18e3), (5e3, 3e3), (16e3, 800):
        band = _heard({"kind": "noise", "offset_hz": offset_hz, "bandwidth_hz": width_hz})
        options = {"nperseg": 1 << 14, "detrend": False, "return_onesided": False}
        hz, density = map(np.fft.fftshift, signal.welch(band, RATE_HZ, ("kaiser", 12), **options))
        axes.plot(hz / 1e3, _db(density), ".", ms=1)
        edges_khz = (offset_hz + width_hz * np.array([-0.5, -0.5, 0.5, 0.5])) / 1e3
        axes.plot(edges_khz, [-140, -_db(width_hz), -_db(width_hz), -140], "k", lw=0.8)
        place = abs(hz - offset_hz) / width_hz
        inside_db = abs(_db(density[place < 0.48].mean() * width_hz))
        outside_db = _db(density[place > 0.53].max() * width_hz)
        found = f"Its density is off by {inside_db:.3f} dB, and is {outside_db:.0f} dB outside"
        yield f"Noise, {width_hz:,.0f} Hz wide", _power_error(band), found
    axes.set(xlabel="Frequency (kHz)", ylabel="Density (dB/Hz)", ylim=(-140, -20))
    axes.set_title("Three bands of noise")


def _bursts(axes):
    means_ms = {"Bursts": 5, "Gaps": 20}
    keyed = _heard({"kind": "tone", "on_s": 5e-3, "off_s": 20e-3, "random": True})
    distances, times_ms = [], np.linspace(0, 100, 26)
    for (name, mean_ms), lengths in zip(means_ms.items(), run_lengths(keyed != 0), strict=True):
        lengths_ms = 1e3 * lengths / RATE_HZ
        axes.semilogy(times_ms, np.exp(-times_ms / mean_ms), "k", lw=0.8)
        shares = [np.mean(lengths_ms > each) for each in times_ms]
        axes.semilogy(times_ms, shares, "o", ms=4, label=f"{name}, mean {mean_ms} ms")
        distances.append(stats.kstest(lengths_ms, stats.expon(0, mean_ms).cdf).statistic)
    axes.set(xlabel="Length (ms)", ylabel="Share that is longer", ylim=(1e-3, 1.3))
    axes.set_title("Random bursts")
    axes.legend()
    found = (
        f"They are on for {np.mean(keyed != 0):.1%} of the time, against 20%. The "
        f"Kolmogorov-Smirnov distance of their lengths is {max(distances):.3f}"
    )
    return "Random bursts of a tone", _power_error(keyed[keyed != 0]), found


def _impulses(axes):
    levels_db, keys = np.arange(-36, 31, 3), {"kind": "impulses", "impulse_s": 1e-4}
    fine_db = np.linspace(-36, 30, 200)
    for index, ratio in (0.01, 0.001), (0.1, 0.01), (1, 0.1):
        noise = _heard(keys | {"impulsive_index": index, "gaussian_ratio": ratio})
        powers = abs(noise) ** 2
        shares = np.array([np.mean(powers > 10 ** (level / 10)) for level in levels_db])
        axes.semilogy(fine_db, class_a_exceedance(fine_db, index, ratio), "k", lw=0.8)
        axes.semilogy(levels_db, shares, "o", ms=4, label=f"A = {index}, Γ = {ratio}")
        expected = class_a_exceedance(levels_db, index, ratio)
        error = abs(shares - expected)[expected > 1e-3] / expected[expected > 1e-3]
        found = f"Its distribution is within {error.max():.1%}, down to a share of 0.001"
        yield f"Impulses, A = {index}", _power_error(noise), found
    axes.set(xlabel="Level over the RMS (dB)", ylabel="Share of time above", ylim=(1e-5, 1.5))
    axes.set_title("Middleton's class A")
    axes.legend()
    noise = _heard(keys | {"vd_db": 8, "gaussian_ratio": 0.02})
    found = f"Its voltage deviation is {voltage_deviation_db(noise):.2f} dB"
    yield "Impulses, Vd = 8 dB", _power_error(noise), found


def _recordings():
    """A sum of tones can be worked out at any instant, and so needs no other resampler."""
    rng, lasts_s = np.random.default_rng(1), 0.1
    tones_hz = rng.choice(np.arange(-390, 391), 30, replace=False) / lasts_s
    weights = np.exp(2j * np.pi * rng.random(30)) / 30**0.5

    def tones(count, rate_hz):
        return np.exp(2j * np.pi * np.outer(np.arange(count) / rate_hz, tones_hz)) @ weights

    for own_hz in 8e3, 44.1e3, 250e3:
        with tempfile.TemporaryDirectory() as folder:
            np.save(file := Path(folder, "tones.npy"), tones(round(lasts_s * own_hz), own_hz))
            played = _heard({"kind": "recording", "file": file, "sample_rate_hz": own_hz}, 96_000)
        error_db = _error_db(played, tones(len(played), RATE_HZ))
        found = f"Over 20 loops it differs from its 30 tones by {error_db:.0f} dB"
        yield f"Recording at {own_hz / 1e3:g} kS/s", _power_error(played), found


def _bit_errors(axes):
    ebn0s_db, fine_db = np.arange(0, 11, 2), np.linspace(0, 10, 41)
    for sir_db in 3, 6, 12:
        tone = {"kind": "tone", "sir_db": sir_db, "offset_hz": 37}
        scenario = chanlab.Scenario(profile="AWGN", interference=[tone])
        points = chanlab.measure_ber(scenario, "bpsk", 1e4, ebn0s_db, bits=500_000)["points"]
        axes.semilogy(fine_db, [bpsk_beside_a_tone(each, sir_db) for each in fine_db], "k", lw=0.8)
        rates = [point["ber"] for point in points]
        axes.semilogy(ebn0s_db, rates, "o", ms=4, label=f"C/I = {sir_db} dB")
    axes.set(xlabel="Eb/N0 (dB)", ylabel="Bit error rate", ylim=(3e-5, 0.3))
    axes.set_title("BPSK beside a tone")
    axes.legend()


def interferers():
    figure, (band_axes, burst_axes, impulse_axes, error_axes) = panels(2, 2, 7)
    rows = [_tone(), *_bands(band_axes), _bursts(burst_axes)]
    rows += [*_impulses(impulse_axes), *_recordings()]
    _bit_errors(error_axes)
    return f"""## Interference

Does each [interferer](interference.md) have the power, the spectrum and the distribution that were
asked for? Each runs at 48 kS/s with a silent input, for 175 s unless it is a recording. The last
panel is the whole chain: a tone of relative amplitude a, near the carrier, moves BPSK's decisions
by a·cos φ, so the error rate is the mean of ½·erfc(√(Eb/N0) · (1 + a·cos φ)) over its phase φ.

{picture(figure, "interference", "Spectra, burst lengths, amplitude distributions and bit errors")}

{table(("Interferer", "Error of power (dB)", "Against its closed form"), rows)}

A band's density is taken over its inner 96%, and what is outside is the highest density beyond 3%
of its width from an edge, against that inside. The errors of the random kinds are those of a
finite run: the rarest impulses come about 17,000 times, which leaves 0.04 dB of doubt."""
