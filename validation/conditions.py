"""The sounder's errors under the conditions that it meets over the air.

Each condition takes a seed, and gives an error for each of its rows. None is a withheld figure.
"""

import numpy as np
from gnuradio import chanlab

from .air import FILTERS, Air, amplitude, mean_power, rms_spread
from .tools import table

SEEDS = 40
SPREAD, GAIN, RANGE = "Delay spread (%)", "Total gain (dB)", "Dynamic range (dB)"
JAKES = 0.5**0.5  # its RMS spread over its maximum


def percent(measured, true):
    return None if measured is None else 100 * (measured / true - 1)


def spread_error(result, air, delays, gains):
    return percent(result["rms_delay_spread_s"], rms_spread(delays, gains) * air.chip_s)


def gain_error(result, air, clean):
    return result["total_gain_db"] - air.wire_db - 10 * np.log10(mean_power(clean))


def room(seed):
    """A still room of 400 rays, with a spread of 2 chips"""
    air = Air(seed, 100)
    rays = air.room(2)
    clean = air.paths(*rays)
    sounding = air.sound(clean + air.noise(30))
    first, air.start = sounding.summary(), air.start + air.rng.random()
    second = air.summary(air.paths(*rays) + air.noise(30))
    sent = np.tile(air.probe.samples, 100) * amplitude(air.wire_db)
    again = air.summary(
        chanlab.Emulator(sounding.fit(), air.rate_hz, 1).process(sent) + air.noise(30)
    )
    return {
        "Spread against the rays' own (%)": spread_error(first, air, *rays),
        "Spread at another sampling phase (%)": percent(
            second["rms_delay_spread_s"], first["rms_delay_spread_s"]
        ),
        "Spread of its fit, sounded again (%)": percent(
            again["rms_delay_spread_s"], first["rms_delay_spread_s"]
        ),
        GAIN: gain_error(first, air, clean),
    }


def filters(seed):
    """Three paths through one of five radio filters"""
    air = Air(seed, 200)
    radios, paths = list(FILTERS.values())[seed % len(FILTERS)](air.frequencies), air.three_paths()
    result = air.summary(air.through(radios * air.spectrum(*paths)) + air.noise(30))
    return {SPREAD: spread_error(result, air, *paths), "Paths listed": len(result["paths"]) - 3}


def close_pair(seed):
    """Two equal paths, 0.6 to 1 chip apart"""
    air = Air(seed, 200)
    paths = np.array([0, air.rng.uniform(0.6, 1)]), air.phases(2)
    result = air.summary(air.paths(*paths) + air.noise(40))
    return {SPREAD: spread_error(result, air, *paths), "Paths listed": len(result["paths"]) - 2}


def walk(seed):
    """K of 5 to 12 dB, falling 20 dB over 240 Doppler cycles"""
    air = Air(seed, 3000)
    k_db, fall = air.rng.uniform(5, 12), amplitude(-20 * air.ticks / air.ticks[-1])
    gain = (air.tone(140) + air.rayleigh(200) * amplitude(-k_db)) * fall
    measured_db = air.sound(air.through() * gain + air.noise(45)).statistics()["k_factor_db"]
    return {"K factor (dB)": None if measured_db is None else measured_db - k_db}


def wander(seed):
    """Oscillators with a line width of 1 to 10 Hz, drifting 50 to 200 Hz/s"""
    air = Air(seed, 2000)
    turn = air.wander(air.rng.uniform(1, 10), air.rng.uniform(50, 200))
    still = air.summary(air.paths(*air.three_paths()) * turn + air.noise(30))
    fading = air.summary(air.through() * air.rayleigh(100) * turn + air.noise(30))
    return {
        "Doppler spread of a still link (Hz)": still["doppler_spread_hz"],
        "Doppler spread of one path fading at 100 Hz (%)": percent(
            fading["doppler_spread_hz"], 100 * JAKES
        ),
    }


def despite(air, interference):
    paths = air.three_paths()
    clean = air.paths(*paths) + air.noise(30)
    result = air.summary(clean + interference)
    lost_db = result["dynamic_range_db"] - air.summary(clean)["dynamic_range_db"]
    return {SPREAD: spread_error(result, air, *paths), RANGE: lost_db}


def bursts(seed):
    """Bursts 20 dB above the probe, 15% of the time"""
    air = Air(seed, 600)
    return despite(air, air.bursts(20, int(air.rng.integers(500, 4000)), 0.15))


def tone(seed):
    """A tone 20 dB above the probe"""
    air = Air(seed, 600)
    return despite(air, 10 * air.tone(air.rng.uniform(-0.3, 0.3) * air.rate_hz))


def late_echo(seed):
    """An echo that appears half-way, and fades for 20 cycles"""
    air = Air(seed, 1000)
    echo = air.through(delay=air.rng.uniform(7, 15)) * (air.ticks > air.ticks[-1] / 2)
    result = air.summary(
        air.through() * air.rayleigh(100) + echo * air.rayleigh(100) + air.noise(30)
    )
    spread_hz = result["paths"][-1]["doppler_spread_hz"]
    return {"Its Doppler spread (%)": percent(spread_hz, 100 * JAKES), "Gaps": result["gaps"]}


def buffers(seed):
    """100 separate buffers of four periods"""
    air = Air(seed, 1, rate_hz=1e6)
    air.ticks = (
        np.cumsum(air.rng.integers(5000, 15_000, 100))[:, None] + np.arange(4096.0)
    ).ravel()
    paths = air.three_paths()
    result = air.summary(air.paths(*paths) + air.noise(35))
    return {SPREAD: spread_error(result, air, *paths), "Paths listed": len(result["paths"]) - 3}


def two_rates(seed):
    """Sent at 2.5 MS/s and received at 2.4"""
    air = Air(seed, 200)
    air.ticks *= 2.5 / 2.4
    paths = air.three_paths()
    result = chanlab.sound(air.paths(*paths) + air.noise(30), air.probe, 2.4e6, tx_rate_hz=2.5e6)
    return {SPREAD: spread_error(result.summary(), air, *paths)}


def weak(air, snr_db, **options):
    try:
        result = air.summary(air.through() + air.noise(snr_db), **options)
    except chanlab.RunError:
        return {GAIN: None}
    return {GAIN: result["total_gain_db"] - air.wire_db}


def weak_and_locked(seed):
    """An SNR of -30 dB, locked radios, averages of 200"""
    return weak(Air(seed, 1002, locked=True), -30, tracking=False, averages=200)


def weak_and_free(seed):
    """An SNR of -20 dB, free radios, averages of 20"""
    return weak(Air(seed, 402), -20, averages=20)


CONDITIONS = (
    *(room, filters, close_pair, walk, wander, bursts, tone, late_echo, buffers, two_rates),
    *(weak_and_locked, weak_and_free),
)


def rows_of(condition):
    runs = [condition(seed) for seed in range(SEEDS)]
    for index, figure in enumerate(runs[0]):
        errors = np.array([run[figure] for run in runs if run[figure] is not None], float)
        numbers = errors.mean(), errors.std(ddof=1), errors[np.abs(errors).argmax()]
        texts = [f"{round(each, 2) + 0:.2f}" for each in numbers]
        yield "" if index else condition.__doc__, figure, *texts, str(SEEDS - len(errors))


def sounder_over_the_air():
    header = "Condition", "Error of", "Bias", "Scatter", "Worst", "Withheld"
    return f"""## The sounder over the air

How wrong are the [sounder's figures](figures.md) under the conditions that it will meet between two
radios? We simulate those conditions in plain NumPy, so that a mistake in our emulator cannot hide
one in the sounder.

The probe is a code of 511 chips, with 2 samples to a chip. Unless a row says otherwise, the channel
is three still paths at 0, -10 and -20 dB, and the SNR is 30 to 45 dB. The sample rate is 2.5 MS/s,
or 1 MS/s for the separate buffers. The radios are free, which means that each runs on its own
crystal, and the crystals are 2 to 10 ppm apart. Locked radios share one reference.

Each condition is run with {SEEDS} seeds. The bias is the mean of the errors, the scatter is their
standard deviation, and the worst is the largest of them. The last column counts the runs in which
the sounder gave no figure.

{table(header, [row for condition in CONDITIONS for row in rows_of(condition)])}

"Paths listed" is the number of paths that the sounder lists, less the true number. "Gaps" counts
the breaks that it reports in a signal that has none. The dynamic range is compared with that of the
same signal without the interference. The K row and the last two rows have a single path.

**The room.** The large scatter in the first row belongs to the room. A still room's rays add up
with their phases, so its true delay spread changes from one spot to the next, and differs from the
spread of the rays' powers, which that row compares it with. Average several spots when you measure
a room. The next two rows show that the figure for one spot repeats: when the samples fall at other
instants, and when the scenario fitted to the room is played by the emulator and sounded.

**One fading path between free radios.** The wander of the oscillators cannot be told from the
fading of a lone path, so it adds to that path's Doppler spread. The sounder withholds the figure
only once it is 1.5 times as large as the changes in the path's level can account for."""
