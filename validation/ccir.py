"""The results of CCIR document US 8/13-3, The Portable Radio Propagation Environment (1987)."""

import numpy as np
from gnuradio import chanlab
from gnuradio.chanlab.modems.error_rates import sweep
from gnuradio.chanlab.modems.plots import draw_curve
from gnuradio.chanlab.modems.reference import ReferenceModem
from gnuradio.chanlab.runtime.task_pool import Pool
from scipy import optimize, special

from .tools import carrier_through, panels, picture, table

FADING = {"paths": [{}], "max_doppler_hz": 50}
_SLANTS = (np.arange(720) + 0.5) * np.pi / 720


def error_floors(rolloff, spreads_s, bits, workers=1):
    """At 300 Hz the Doppler's own floor is 5e-6, and each frame still passes through fades."""
    arrivals = {"model": "exponential", "rms_delay_spread_s": 250e-9}
    scenario = chanlab.Scenario(arrivals=arrivals, max_doppler_hz=300)
    options = {"spreads_s": spreads_s, "bits": bits, "seed": 1, "pool": Pool(workers)}
    return sweep(scenario, ReferenceModem("dbpsk", rolloff), 300e3, [100], **options).points


def _handset(coupling_db, branches):
    coupling, upright = 10 ** (coupling_db / 10), np.cos(_SLANTS) ** 2
    means = np.array([upright + coupling * (1 - upright), 1 - upright + coupling * upright])
    keys = {"cross_coupling_db": coupling_db, "tx_turning": {"time_s": 0.2}}
    keys["rx_slants_deg"] = [0, 90][:branches]
    return (
        {**FADING, "polarization": keys},
        lambda db: np.prod(-np.expm1(-(10 ** (db / 10)) / means[:branches]), axis=0).mean(),
    )


def _dipole(coupling_db, port_slants_deg):
    """Every orientation is equally likely, so the axis's vertical part is spread evenly."""
    coupling, upright = 10 ** (coupling_db / 10), ((np.arange(720) + 0.5) / 720) ** 2
    level = (1 - upright) / 2  # the mean share of a horizontal wave from all round
    by_slant = {0: upright + coupling * level, 90: coupling * upright + level}
    means = np.array([by_slant[slant] for slant in port_slants_deg])
    keys = {"cross_coupling_db": coupling_db, "rx_slants_deg": port_slants_deg}
    keys["tx_turning"] = {"time_s": 0.2, "pattern": "dipole"}
    return (
        {**FADING, "polarization": keys},
        lambda db: np.prod(-np.expm1(-(10 ** (db / 10)) / means), axis=0).mean(),
    )


def _ports(count):
    shadowing = {"sigma_db": 10, "independent_db": 8, "decorrelation_m": 2}
    keys = {"paths": [{"spectrum": "static"}], "carrier_hz": 1e6, "speed_m_s": 100}
    shared, weights = np.polynomial.hermite_e.hermegauss(60)
    return (
        {**keys, "shadowing": shadowing, "antennas": {"rx": count}},
        lambda db: np.average(special.ndtr((db - 6 * shared) / 8) ** count, weights=weights),
    )


# A scenario, and the share of the time that theory puts its selected branch below a level in dB.
SMALL_SCALE = {
    "upright": (FADING, lambda db: -np.expm1(-(10 ** (db / 10)))),
    "upright, two antennas": (
        {**FADING, "antennas": {"rx": 2}},
        lambda db: np.expm1(-(10 ** (db / 10))) ** 2,
    ),
    "handset, -6 dB": _handset(-6, 1),
    "handset, 0 dB": _handset(0, 1),
    "handset, -6 dB, two polarisations": _handset(-6, 2),
    "handset, 0 dB, two polarisations": _handset(0, 2),
}
DIPOLES = {
    "upright": SMALL_SCALE["upright"],
    "dipole, -6 dB, vertical port": _dipole(-6, [0]),
    "dipole, -6 dB, horizontal port": _dipole(-6, [90]),
    "dipole, 0 dB, vertical port": _dipole(0, [0]),
    "dipole, -6 dB, two polarisations": _dipole(-6, [0, 90]),
    "dipole, 0 dB, two polarisations": _dipole(0, [0, 90]),
}
LARGE_SCALE = {"one port": _ports(1), "two ports": _ports(2), "three ports": _ports(3)}


def selected_levels_db(keys, count):
    return np.sort(20 * np.log10(np.abs(carrier_through(keys, count, "selection"))))


def level_of_share(cdf, share):
    return optimize.brentq(lambda db: cdf(db) - share, -60, 40)


def _distributions(axes, cases, grid_db):
    rows = []
    for index, (name, (keys, cdf)) in enumerate(cases.items()):
        levels, marks = selected_levels_db(keys, 2_000_000), grid_db[index % 6 :: 6]
        axes.semilogy(grid_db, [cdf(db) for db in grid_db], "k", lw=0.8)
        axes.semilogy(marks, np.searchsorted(levels, marks) / len(levels), "o", ms=4, label=name)
        rows.append((name, f"{np.quantile(levels, 0.01):.1f}", f"{level_of_share(cdf, 0.01):.1f}"))
    axes.set(xlabel="Level (dB)", ylabel="Share below", ylim=(3e-4, 1.3))
    axes.legend(fontsize=7, loc="upper left")
    return rows


def error_floor():
    figure, (axes,) = panels(1, 1, 4)
    spreads, rows = [125e-9, 177e-9, 250e-9, 354e-9, 500e-9], []
    for rolloff in (1, 0.5):
        points = error_floors(rolloff, spreads, 10**7, workers=2)
        draw_curve(axes, points, "delay_spread_s", 1e-9, f"roll-off {rolloff}")
        slope = np.polyfit(np.log(spreads), np.log([point.rates.ber for point in points]), 1)[0]
        floor = "{:.2e} ({:.2e} to {:.2e})".format(points[2].rates.ber, *points[2].rates.interval)
        rows.append((str(rolloff), floor, f"{slope:.2f}"))
    axes.plot([125, 500], [2.5e-4, 4e-3], "k", lw=1, label="the paper's point, and a square law")
    axes.plot(250, 1e-3, "k*", ms=10)
    axes.set(xscale="log", xlabel="RMS delay spread (ns)")
    axes.set_xticks([], minor=True)
    axes.set_xticks([125, 250, 500], ["125", "250", "500"])
    axes.legend()
    return f"""## The CCIR paper

CCIR document US 8/13-3, *The Portable Radio Propagation Environment* (1987), is the source of three
of our models. The first is the channel whose paths fade independently, with Gaussian gains and
steady statistics (GWSSUS: Gaussian wide-sense stationary uncorrelated scattering). The others are
the [two-step model](scenarios.md#walk-through-a-building) and
[polarisation](scenarios.md#use-several-antennas-or-polarisations). Our copy of the paper has no
pictures, so we compare with its text, and with closed forms for its assumptions.

### The DPSK error floor

Echoes smear each symbol into the next, so a modem with no equaliser makes errors even without
noise. That rate is its error floor. For DPSK at 300 kbit/s and an RMS delay spread of 0.25 µs, the
paper gives a floor of 1e-3. It speaks of "raised cosine pulses", but names no roll-off, so we try
two. We split a raised-cosine spectrum evenly between the transmitter and the receiver, let the
echoes' power fall exponentially with delay, and sample at the mean delay.

{picture(figure, "ccir_floor", "The DPSK error floor against delay spread")}

The star is the paper's figure, and the black line through it grows as the square of the spread. The
last column below is the slope of our own curve, which would be 2 for such a square law.

{table(("Roll-off", "Floor at 0.25 µs (95% interval)", "Exponent of the spread"), rows)}

**Where we differ.** Only a roll-off of 1 comes near the paper's figure. A pulse with a narrower
spectrum crosses zero more steeply at the neighbouring symbols, and its floor is several times
higher. At a roll-off of 1 the floor grows faster than the square of the spread. That pulse's slope
at the neighbouring symbols is so small that its curvature counts too."""


def diversity():
    figure, (small, large) = panels(1, 2, 4.6)
    rows = _distributions(small, SMALL_SCALE, np.arange(-35, 8.0))
    rows += _distributions(large, LARGE_SCALE, np.arange(-35, 25.0))
    small.set_title("Selection among antennas")
    large.set_title("Selection among ports, 8 of 10 dB independent")
    return f"""### Diversity

Selection diversity takes the strongest of several branches. How much shallower does it make the
fades? Each set of points comes from a flowgraph of `fading_channel` and `diversity_combiner`, and
shows the share of the time that the selected signal spends below a level. As in the paper, a port
is a base station.

On the left, the signal has Rayleigh fading. The "upright" cases have vertical antennas at both
ends. In the "handset" cases the transmitter turns at random, and the figure in dB is the
cross-polar coupling: the power that arrives in the other polarisation, against that in the one
sent. With "two polarisations" the port selects between a vertical and a horizontal antenna. The
handset at 0 dB falls on the same curves as the upright antennas.

On the right, the signal has only shadowing, and the strongest of up to three ports is selected. The
shadowing has a sigma of 10 dB, of which 8 dB is independent from port to port.

{picture(figure, "ccir_diversity", "Level distributions with selection diversity")}

{table(("Case", "Level exceeded 99% of the time (dB)", "Theory (dB)"), rows)}

**Where we differ.** Our two upright antennas fade independently, while the paper's stand a quarter
of a wavelength apart. These handsets turn only about the path, and have no pattern. The next
section has the paper's own."""


def dipole_handset():
    figure, (axes,) = panels(1, 1, 4.4)
    rows = _distributions(axes, DIPOLES, np.arange(-35, 8.0))
    return f"""### A dipole that turns in three dimensions

The paper's handset has a dipole that points any way, amid waves that arrive level from all round.
That is [`pattern: dipole`](antennas.md#a-handset-that-turns). The levels are against those of the
same dipole held upright.

{picture(figure, "ccir_dipole", "Level distributions for a dipole that turns in three dimensions")}

{table(("Case", "Level exceeded 99% of the time (dB)", "Theory (dB)"), rows)}

The paper's text says three things of its own curves, and ours show each of them. With one antenna
at the port, the level lies below Rayleigh's, even at a coupling of 0 dB. More coupling makes deep
fades rarer. So does selection between the port's two polarisations.

**Where we differ.** Our copy has no numbers for these curves, so the theory is a closed form for
the paper's assumptions. The paper does not say how likely each orientation is, and we make all
equally likely. It also has a loop, which we do not turn."""
