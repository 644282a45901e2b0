"""Scores the sounder's figures on drawn links, against what those links truly were."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
from gnuradio import chanlab

from .drawn_links import CHANNELS, FAULTS, PROBES, RATE_HZ, DrawnLink
from .tools import table

SEEDS = range(100_000, 101_000)
RIGHT, WITHHELD, WARNED, SILENT = VERDICTS = "Right", "Withheld", "Wrong, warned", "Silently wrong"


class Score(NamedTuple):
    verdict: str
    is_covered: bool | None = None  # whether the interval holds the model's own value
    measured: object = None
    true: object = None


def _moments(delays, powers):
    mean = np.average(delays, weights=powers)
    return mean, np.sqrt(np.average((delays - mean) ** 2, weights=powers))


def _windowed_spreads(link, depth):
    """Returns the spreads of this run's own responses, through the window of the manual.

    Dense rays add up with their phases, so a short run's spread is not that of their powers.
    """
    band = link.sounding._figures.main.profile.tapered.band.width * link.per_chip
    frequencies, window = np.linspace(-band / 2, band / 2, 401), np.blackman(401)
    delays = np.arange(-8, link.delays[-1] + 8, 0.2)
    pulses = np.exp(2j * np.pi * np.outer(delays, frequencies)) * window
    of_rays = pulses @ np.exp(-2j * np.pi * np.outer(frequencies, link.delays))
    responses = of_rays @ link.gains()[:, :: 1 + link.periods // 400]
    profile, own = np.mean(np.abs(responses) ** 2, axis=1), np.abs(pulses.sum(axis=1)) ** 2
    spreads = np.array([_moments(delays, each)[1] for each in (profile, _above(profile, depth))])
    return list(np.sqrt(np.maximum(spreads**2 - _moments(delays, own)[1] ** 2, 0)))


def _above(powers, depth):
    return powers * (powers >= depth * powers.max())


def _spreads(link, powers, depth):
    """Returns this run's spread with all of its power, and with that above the threshold."""
    if link.is_dense:
        return _windowed_spreads(link, depth)
    return [_moments(link.delays, each)[1] for each in (powers, _above(powers, depth))]


def _has_the_paths(link, powers, result):
    """Each listed path is a true one, and each true one well over the threshold is listed."""
    listed = np.array([[each["delay_s"], each["power_db"]] for each in result["paths"]])
    delays, true_db = listed[:, 0] * RATE_HZ / link.per_chip, 10 * np.log10(powers / powers.max())
    for origin in link.delays:
        apart = np.abs(delays[:, None] - delays[listed[:, 1].argmax()] + origin - link.delays)
        nearest = apart.argmin(axis=1)
        is_clear = true_db > 6 - result["threshold_db"]
        if (
            apart.min(axis=1).max() < 0.3
            and len(set(nearest)) == len(nearest)
            and set(np.flatnonzero(is_clear)) <= set(nearest)
            and np.all(np.abs(listed[:, 1] - true_db[nearest])[is_clear[nearest]] < 2)
        ):
            return True
    return False


def scores_of(link):
    """Sounds the link, and returns a score for each figure that has a true value."""
    try:
        result = link.sound()
    except (chanlab.RunError, chanlab.InputError):
        return {"Total gain": Score(WITHHELD)}
    wrong, scores = WARNED if result["warnings"] else SILENT, {}

    def judge(name, key, unit, truths, share, slack, modelled=None):
        stem, _, suffix = key.rpartition("_")
        if result.get(key) is None:
            scores[name] = Score(WITHHELD if key in result.get("withheld", {}) else SILENT)
            return
        value, interval = result[key] / unit, result.get(f"{stem}_interval_{suffix}")
        is_near = min(truths) * (1 - share) - slack <= value <= max(truths) * (1 + share) + slack
        is_covered = None
        if modelled is not None:
            is_covered = bool(interval and interval[0] <= modelled * unit <= interval[1])
        scores[name] = Score(RIGHT if is_near else wrong, is_covered, value, truths)

    chip_s, period_rate_hz = link.per_chip / RATE_HZ, RATE_HZ / len(link.probe)
    resolution = 0.5 / link.periods
    gains, slopes = link.gains(), link.gains(1) / (2j * np.pi)
    powers, depth = np.mean(np.abs(gains) ** 2, axis=1), 10 ** (-result["threshold_db"] / 10)
    # An interval tells of scatter. What a threshold or a floor hides is not in it.
    is_clear = link.fades and result["threshold_db"] > 35
    spreads, floor = _spreads(link, powers, depth), result["spread_floor_s"] / chip_s
    modelled = _moments(link.delays, link.powers)[1]
    judge("Total gain", "total_gain_db", 1, [link.gain_db], 0, 0.5)
    judge(
        *("Delay spread", "rms_delay_spread_s", chip_s),
        spreads if spreads[0] > floor else [0, floor],
        *(0.1, 0, modelled if is_clear and modelled > floor else None),
    )
    shift = np.sum(slopes * gains.conj()).real / np.sum(np.abs(gains) ** 2)
    in_run = np.sqrt(np.sum(np.abs(slopes - shift * gains) ** 2) / np.sum(np.abs(gains) ** 2))
    judge(
        *("Doppler spread", "doppler_spread_hz", period_rate_hz, [in_run, link.doppler_spread]),
        *(0.2, resolution, link.doppler_spread if is_clear else None),
    )
    if link.is_free:
        slack = resolution + link.fades * link.doppler  # Doppler may pass for an offset.
        judge("Carrier offset", "cfo_hz", period_rate_hz, [link.carrier_offset], 0, slack)
    if link.fades:
        share = link.direct_share
        k_db = 10 * np.log10(share / (1 - share)) if share else -30
        judge(
            "Narrowband K",
            "narrowband_k_factor_db",
            1,
            [k_db if k_db > 0 else -30, max(k_db, 0)],
            0,
            3,
            k_db,
        )
    if not link.is_dense:
        scores["List of paths"] = Score(RIGHT if _has_the_paths(link, powers, result) else wrong)
    return scores


def _scored(seed):
    link = DrawnLink(seed)
    return {link.probe_kind, link.channel, *link.faults}, scores_of(link)


def _shares(scores):
    counts = Counter(each.verdict for each in scores)
    return [str(len(scores)), *(f"{100 * counts[each] / len(scores):.1f}%" for each in VERDICTS)]


def _coverage(scores):
    covered = [each.is_covered for each in scores if each.is_covered is not None]
    return f"{100 * np.mean(covered):.0f}% of {len(covered)}" if covered else ""


def sounder_over_the_air():
    with ProcessPoolExecutor() as pool:
        runs = list(pool.map(_scored, SEEDS, chunksize=10))
    by_figure = []
    for name in dict.fromkeys(name for _, scores in runs for name in scores):
        own = [scores[name] for _, scores in runs if name in scores]
        by_figure.append([name, *_shares(own), _coverage(own)])
    by_condition = []
    for name in (*PROBES, *CHANNELS, *FAULTS):
        own = [
            each for conditions, scores in runs if name in conditions for each in scores.values()
        ]
        by_condition.append([name[0].upper() + name[1:], *_shares(own)])
    return f"""## The sounder over the air

How often are the [sounder's figures](figures.md) right? We draw {len(SEEDS):,} links at random, and
simulate them in plain NumPy, so that a mistake in our emulator cannot hide one in the sounder. Each
link draws all of these at once:

- **The probe** is one of six kinds, of 100 to 1,500 chips, at 1 to 4 samples a chip.
- **The channel** has one to seven paths, a chip or more apart and over 28 dB. Or it has up to three
  dense clusters, which decay over 0.4 to 4 chips.
- **Its fading** has one of three spectra, at 0.004 to 0.05 cycles a period, for up to 150 cycles.
  Two fading links in five have a direct ray, with a K of -3 to 15 dB.
- **The radios** run free in three links of four, up to 30 ppm and 12 period rates apart.
- **The SNR** is 10 to 45 dB, or -6 to 6 dB for a weak signal.
- **The faults** are none to three of the twelve in the last table, at any strength up to severe.

A figure is right if it lies this near to what the run truly held:

| Figure | Tolerance |
| --- | --- |
| Total gain | 0.5 dB |
| Delay spread | 10%, of all paths or those over the threshold. One under the floor must read so |
| Doppler spread | 20%, and half a cycle in the run |
| Carrier offset | The greatest Doppler shift, and half a cycle in the run |
| Narrowband K | 3 dB. One under 0 dB must read under 3 dB |
| List of paths | None false, and all that are 6 dB over the threshold within 0.3 chips and 2 dB |

{table(("Figure", "Links", *VERDICTS, "Interval holds"), by_figure)}

The last column tells how often the 95% interval held the value of the model that the run was drawn
from. For the spreads it counts the fading links with a threshold deeper than 35 dB. "Wrong, warned"
means that the result had some warning, which need not name the cause.

The next table counts all figures together, for the links that had each condition among others.

{table(("Condition", "Figures", *VERDICTS), by_condition)}"""
