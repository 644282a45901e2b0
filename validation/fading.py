"""Spectra, envelopes and level crossings."""

import numpy as np
from scipy import signal, stats

from .definitions import CYCLES, ENVELOPES, LAGS, PER_CYCLE, SPECTRA
from .tools import carrier_through, panels, picture, table


def gain_of(path, per_cycle=PER_CYCLE):
    keys = {"paths": [path], "max_doppler_hz": 1000 / per_cycle}
    return carrier_through(keys, CYCLES * per_cycle)


def spectra():
    figure, axes = panels(3, 4, 6.5)
    for each, (name, (path, theory)) in zip(axes, SPECTRA.items(), strict=True):
        gain = gain_of(path)
        measured = signal.correlate(gain, gain)[len(gain) - 1 :][: len(LAGS)] / len(gain)
        each.plot(LAGS, np.real(theory), "k", lw=1)
        each.plot(LAGS, measured.real, ".", ms=2.5)
        each.set_title(f"{name}: {np.abs(measured - theory).max():.3f}", fontsize=10)
    figure.supxlabel("Lag (Doppler cycles)")
    figure.supylabel("Autocorrelation, real part")
    return f"""## Doppler spectra

Each panel is one realisation of {CYCLES:,} cycles. Its title gives the largest error of the
complex autocorrelation out to 10 cycles. The tests allow 0.03.

{picture(figure, "spectra", "Autocorrelation of each spectrum")}"""


def _crossings(axes):
    per_cycle, levels_db = 50, np.array([-15, -10, -5, 0, 5])
    envelope, levels = np.abs(gain_of({}, per_cycle)), 10 ** (levels_db / 20)
    below = envelope < levels[:, None]
    rates = np.count_nonzero(below[:, 1:] & ~below[:, :-1], axis=1) / CYCLES
    theory = np.sqrt(2 * np.pi) * levels * np.exp(-(levels**2))
    durations = below.mean(axis=1) / rates, -np.expm1(-(levels**2)) / theory
    for label, measured, ideal in (
        ("crossings a cycle", rates, theory),
        ("fade (cycles)", *durations),
    ):
        axes.semilogy(levels_db, ideal, "k", lw=1)
        axes.semilogy(levels_db, measured, "o", ms=4, label=label)
    axes.set(xlabel="Level (dB)", title="Rayleigh crossings")
    axes.legend()
    return np.abs(rates / theory - 1).max(), np.abs(durations[0] / durations[1] - 1).max()


def envelopes():
    figure, (laws, crossings) = panels(1, 2, 4.2)
    rows, levels_db = [], np.arange(-30, 10.1, 0.5)
    for name, (path, cdf) in ENVELOPES.items():
        envelope, levels = np.sort(np.abs(gain_of(path))), 10 ** (levels_db / 20)
        laws.semilogy(levels_db, cdf(levels), "k", lw=1)
        shares = np.searchsorted(envelope, levels[::3]) / len(envelope)
        laws.semilogy(levels_db[::3], np.where(shares, shares, np.nan), "o", ms=4, label=name)
        distance = stats.kstest(envelope[::7], cdf).statistic
        rows.append((name, f"{distance:.4f}", f"{np.mean(envelope**2):.3f}"))
    laws.set(xlabel="Level (dB)", ylabel="Share below", ylim=(1e-4, 1.5), title="Envelope laws")
    laws.legend(fontsize=8, loc="lower right")
    rate, duration = _crossings(crossings)
    return f"""## Envelopes

{picture(figure, "envelopes", "Envelope distributions and level crossings")}

{table(("Law", "Kolmogorov-Smirnov distance", "Mean power"), rows)}

From -15 to +5 dB the crossing rate is within {rate:.1%} of theory, and the fade duration within
{duration:.1%}."""
