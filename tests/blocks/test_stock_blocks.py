"""The manual's tables for GNU Radio's own channel blocks, with those blocks run beside ours.

Each conversion is read from the manual, and typed into the block as a reader would type it.
"""

import re

import numpy as np
import pytest
from gnuradio import chanlab
from scipy import special

from helpers import ROOT, autocorrelation, band_limited_noise, error_db, power, run_chain

channels = pytest.importorskip("gnuradio.channels")

RATE_HZ = 1e6  # This is the editor's samp_rate.
STOCK_LEAD, OUR_LAG = 3, 11
SINUSOIDS, TAPS = 8, 8  # These are the stock fader's defaults.


def conversions(stock_block):
    manual = (ROOT / "docs/companion.md").read_text()
    section = manual.partition(f"### From `{stock_block}`")[2].partition("\n#")[0]
    return dict(re.findall(r"(?m)^\|[^|]*\| ([^|]+) \| `([^`]+)` \|$", section))


def converted(editor, stock_block, values, *, left_at_none=(), **fields):
    """Returns the scenario of a block that was filled in from the table."""
    editor.place("import", "numpy_import", imports="import numpy as np")
    for name, value in values.items():
        editor.place("variable", name, value=value)
    channel = editor.place_wired_channel(
        profile="own", path_units="samples", normalize=False, **fields
    )
    for label, expression in conversions(stock_block).items():
        (field,) = (e for e in channel.params.values() if e.name == label and e.hide != "all")
        if label not in left_at_none:
            editor.set(channel, **{field.key: expression})
    return editor.build().channel.scenario


def ours(scenario, samples, seed=1):
    return run_chain(samples, chanlab.fading_channel(scenario, RATE_HZ, seed))[0][OUR_LAG:]


def channel_models(editor, samples, voltage=0, offset=0, epsilon=1, taps=(1,)):
    """Returns the stock block's output, and ours for the same instants."""
    values = {"voltage": voltage, "offset": offset, "epsilon": epsilon, "taps": taps}
    unused = () if voltage else ("SNR (dB)",)
    scenario = converted(editor, "channel_model", values, left_at_none=unused, spectrum="static")
    stock = run_chain(samples, channels.channel_model(voltage, offset, epsilon, taps, 7))[0]
    own = ours(scenario, samples)[STOCK_LEAD:]
    count = min(len(stock), len(own))
    return stock[100:count], own[100:count]


TAPS_WITH_A_GAP = (0.9 + 0.8j, 0, -0.5, 0.1 - 0.3j)


def test_taps_give_the_same_samples(editor):
    stock, own = channel_models(editor, band_limited_noise(5000), taps=TAPS_WITH_A_GAP)
    assert error_db(own, stock) < -60


@pytest.mark.parametrize(("offset", "epsilon"), [(-0.013, 1), (0, 1.001), (0.002, 0.9994)])
def test_offsets_give_the_same_samples_but_for_a_phase(editor, offset, epsilon):
    samples = band_limited_noise(30_000, edge=0.1)
    stock, own = channel_models(editor, samples, 0, offset, epsilon)
    # The clocks part by 30 samples, of which the blocks' different starts leave a hundredth.
    turn = np.vdot(own, stock)
    assert error_db(own * turn / abs(turn), stock) < -40


@pytest.mark.parametrize("level", [0, 5])
def test_noise_voltage_gives_the_same_noise_at_any_level(editor, level):
    outputs = channel_models(editor, np.full(100_000, level), 0.3, taps=TAPS_WITH_A_GAP)
    stock, own = (each - level * sum(TAPS_WITH_A_GAP) for each in outputs)
    assert power(own) == pytest.approx(0.3**2, rel=0.015)  # The deviation is 0.3%.
    assert power(stock) == pytest.approx(0.3**2, rel=0.045)  # For its pool, it is up to 1.1%.
    assert len(np.unique(stock)) < 20_000 < len(np.unique(own))


def faders(editor, samples, seeds, fDTs=0.02, K=None, delays=(0,), mags=(1,)):
    """Returns the outputs of the stock block and of ours, with a row for each seed."""
    values = {"fDTs": fDTs, "K": K, "delays": delays, "mags": mags}
    unused = () if K else ("K factor (dB)",)
    scenario = converted(editor, "selective_fading_model", values, left_at_none=unused)
    stock = [
        channels.selective_fading_model(SINUSOIDS, fDTs, bool(K), K or 0, seed, delays, mags, TAPS)
        for seed in seeds
    ]
    return (
        np.array([run_chain(samples, block)[0][:-OUR_LAG] for block in stock]),
        np.array([ours(scenario, samples, seed) for seed in seeds]),
    )


def test_normalized_doppler_gives_the_same_correlation_in_time(editor):
    lags = np.arange(100)
    stock, own = faders(editor, np.ones(40_000), range(12), fDTs=0.01)
    clarke = special.j0(2 * np.pi * 0.01 * lags)
    for gains in (stock, own):  # 4800 cycles give a deviation of 0.015.
        correlation = np.mean([autocorrelation(each, len(lags)).real for each in gains], axis=0)
        assert correlation == pytest.approx(clarke, abs=0.06)


def test_the_stock_doppler_spread_depends_on_the_seed(editor):
    outputs = faders(editor, np.ones(100_000), range(6))
    stock, own = (np.sqrt(power(np.diff(each), 1) / power(each, 1)) for each in outputs)
    assert np.ptp(stock) / stock.mean() > 0.05 > np.ptp(own) / own.mean()


def mean_responses(editor, **paths):
    pulses = np.tile(np.eye(32)[8], 5001)[: 5000 * 32 + OUR_LAG]
    outputs = faders(editor, pulses, [1], **paths)
    return [np.roll(power(each.reshape(-1, 32), axis=0), -8) for each in outputs]


def test_delays_and_magnitudes_give_the_same_profile(editor):
    stock, own = mean_responses(editor, delays=(0, 2, 4.5), mags=(1.5, 0.4, 0.8))
    compared = [0, 2, 4, 5]
    assert own[compared] == pytest.approx(stock[compared], rel=0.1)  # 3200 cycles: 2% each
    assert own[0] == pytest.approx(1.5**2, rel=0.08)


@pytest.mark.parametrize(("delay", "kept"), [(0.5, 0.9), (9, 0)])
def test_the_stock_fader_cuts_its_pulses_off(editor, delay, kept):
    stock, own = mean_responses(editor, delays=(delay,))
    assert stock.sum() == pytest.approx(kept, abs=0.02)
    # A pulse fills the whole band, so our power is that within the flat part.
    tone = np.exp(2j * np.pi * 0.3 * np.arange(160_000))
    assert power(ours(editor.build().channel.scenario, tone)) == pytest.approx(1, rel=0.08)
    assert np.argmax(own) in (np.floor(delay), np.ceil(delay))


def direct_ray(gains):
    """Returns the K factor and the shift of the strongest line of a spectrum."""
    spectrum = np.abs(np.fft.fft(gains * np.hanning(len(gains)))) ** 2
    share = np.roll(spectrum, 4 - spectrum.argmax())[:9].sum() / spectrum.sum()
    return share / (1 - share), np.fft.fftfreq(len(gains))[spectrum.argmax()]


def test_k_is_the_first_paths_and_keeps_its_power(editor):
    outputs = faders(editor, np.ones(100_000), range(3), K=6, delays=(0, 3), mags=(1, 0.5))
    stock, own = (np.array([direct_ray(gains) for gains in each]) for each in outputs)
    direct_over_all_scatter = (6 / 7) / (1 / 7 + 0.5**2)
    for rays, gains in zip((stock, own), outputs, strict=True):
        assert rays[:, 0].mean() == pytest.approx(direct_over_all_scatter, rel=0.08)
        assert power(gains) == pytest.approx(1.25, rel=0.04)
    assert len(set(stock[:, 1])) == 3 and not own[:, 1].any()
