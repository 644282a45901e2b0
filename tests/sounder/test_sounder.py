"""The sounder, on signals made in NumPy unless a test names the emulator."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, chanlab, gr

from helpers import db, power, run_chain, shared, through_paths, white_noise

PROBE = chanlab.Probe.m_sequence(9, samples_per_chip=2)
OPTIONS = ("--degree", 9, "--sps", 2)
LENGTH = len(PROBE)


def correlate(samples, probe=PROBE):
    block = chanlab.sliding_correlator(probe, 1e6)
    taps, tags = run_chain(samples, block)
    starts = [tag for tag in tags if str(tag.key) == "period_start"]
    assert [tag.offset for tag in starts] == list(range(0, len(taps), len(probe)))
    responses = np.roll(taps.reshape(-1, len(probe)), -block.lead_taps, axis=1)
    return responses, np.array([pmt.to_double(tag.value) for tag in starts])


@pytest.mark.parametrize(
    ("degree", "per_chip", "rolloff"),
    [(3, 1, 0), (4, 4, None), (5, 1, 0), (7, 1, 0), (9, 2, 0.25), (10, 4, 0.5), (15, 1, 0)],
)
def test_noiseless_floor_is_80_db_down(degree, per_chip, rolloff):
    probe = chanlab.Probe.m_sequence(degree, None, per_chip, rolloff)
    responses, starts = correlate(0.5j * np.tile(probe.samples, 12)[3:], probe)
    assert list(starts) == [len(probe) * k - 3 for k in range(1, 12)]
    assert responses[:, 0] == pytest.approx(0.5j, abs=1e-4)
    far = responses[:, len(probe) // 4 + 1 : -len(probe) // 4]
    assert db(power(far) / 0.25) < -80


def test_any_probe_from_a_file_has_no_sidelobes(command, sound):
    period = np.sign(white_noise(600).real).astype(np.complex64)
    period.tofile("probe.cf32")
    result = sound(np.tile(through_paths(period, [(7, 1), (90, 0.01)]), 5), "--probe", "probe.cf32")
    assert result["dynamic_range_db"] > 80
    assert result["first_period_sample"] == pytest.approx(7, abs=0.01)
    assert [path["power_db"] for path in result["paths"]] == pytest.approx([0, -40], abs=0.1)


@pytest.mark.parametrize("idle", [37, 500, 1022, 3000])
def test_bursts_share_one_delay_axis(idle):
    burst = np.r_[np.tile(PROBE.samples, 3), np.zeros(idle)]
    sent = np.r_[np.zeros(777), np.tile(burst, 4)]
    received = sent + 0.4 * np.roll(sent, 30) + 0.01 * white_noise(len(sent))
    responses, starts = correlate(received)
    expected = [777 + len(burst) * b + LENGTH * k for b in range(4) for k in range(3)]
    assert starts == pytest.approx(expected, abs=0.05)
    assert np.abs(responses[:, [0, 30]] - [1, 0.4]).max() < 0.02


def test_paths_and_moments(sound):
    delays, levels_db = np.array([0, 6.3, 21.75, 140.5]), np.array([-6.0, 0, -13, -30])
    gains = 10 ** (levels_db / 20) * np.exp(1j * np.arange(4))
    received = np.tile(through_paths(PROBE.samples, zip(delays + 200.4, gains, strict=True)), 30)
    result = sound(received + 0.02 * white_noise(len(received)), *OPTIONS)
    assert [path["delay_s"] * 1e6 for path in result["paths"]] == pytest.approx(delays, abs=0.05)
    assert [path["power_db"] for path in result["paths"]] == pytest.approx(levels_db, abs=0.2)
    assert result["first_period_sample"] == pytest.approx(206.7, abs=0.02)
    mean = np.average(delays, weights=np.abs(gains) ** 2)
    spread = np.sqrt(np.average((delays - mean) ** 2, weights=np.abs(gains) ** 2))
    assert result["mean_excess_delay_s"] * 1e6 == pytest.approx(mean, rel=0.01)
    assert result["rms_delay_spread_s"] * 1e6 == pytest.approx(spread, rel=0.02)
    floor = 0.02**2 / (LENGTH * power(PROBE.samples))
    assert result["noise_floor_db"] == pytest.approx(db(floor), abs=0.5)


@pytest.mark.parametrize(("per_chip", "rate_hz"), [(1, 30.72e6), (2, 30.72e6), (2, 10e6)])
def test_eva_through_the_emulator_reads_357_ns(per_chip, rate_hz):
    probe = chanlab.Probe.m_sequence(9, samples_per_chip=per_chip)
    scenario = chanlab.Scenario.from_profile(
        "EVA", max_doppler_hz=rate_hz / 6e4, noise={"snr_db": 30}
    )
    profile = chanlab.power_delay_profile(probe, rate_hz, averages=10**6)
    assert profile.summary() is None
    periods = 20_000_000 // len(probe)  # 333 Doppler cycles: the spread scatters by 2%
    graph = gr.top_block()
    source, channel = (
        chanlab.pn_source(probe, periods),
        chanlab.fading_channel(scenario, rate_hz, 1),
    )
    correlator = chanlab.sliding_correlator(probe, rate_hz)
    graph.connect(source, channel, correlator, profile)
    graph.run()
    assert profile.summary()["rms_delay_spread_s"] == pytest.approx(357e-9, rel=0.1)
    assert profile.summary()["snapshots"] > 0.99 * periods


def test_profile_block_streams_mean_power():
    responses = white_noise((7, LENGTH))
    block = chanlab.power_delay_profile(PROBE, 1e6, averages=3)
    output, _ = run_chain(responses.ravel(), block, sink=blocks.vector_sink_f())
    assert output == pytest.approx(power(responses[:6].reshape(2, 3, -1), 1).ravel(), rel=1e-5)


def test_probe_below_the_noise(sound):
    received = np.tile(PROBE.samples, 40)[100:] + 1.5 * white_noise(40 * LENGTH - 100)
    result = sound(received, *OPTIONS)
    assert (result["snapshots"], len(result["paths"])) == (39, 1)
    assert result["first_period_sample"] == pytest.approx(LENGTH - 100, abs=0.2)


def test_ghosts_of_a_compressed_amplifier_are_not_paths(sound):
    sent = chanlab.Probe.m_sequence(10, samples_per_chip=4).samples
    received = np.tile(through_paths(sent * (1 - 0.3 * abs(sent) ** 2), [(9, 1), (50, 0.1)]), 5)
    result = sound(received + 0.03 * white_noise(len(received)), "--degree", 10, "--sps", 4)
    assert [path["delay_s"] * 1e6 for path in result["paths"]] == pytest.approx([0, 41], abs=0.1)
    assert result["warning_codes"][0] == "amplifier_compression"


COUNT = 400_000
NOT_PROBES = {
    "white noise": white_noise(COUNT),
    "narrow noise": np.convolve(white_noise(COUNT), np.ones(40), "same"),
    "bursts of noise": white_noise(COUNT) * (np.arange(COUNT) % 5000 < 300),
    "zeros": np.zeros(COUNT),
    "a constant": np.ones(COUNT) + 0.01 * white_noise(COUNT),
    "a tone": np.exp(0.1j * np.arange(COUNT)) + 0.01 * white_noise(COUNT),
    "another code": np.tile(chanlab.Probe.m_sequence(9, 0x10D, 2).samples, 50),
}


@pytest.mark.parametrize("degree", [5, 9])
@pytest.mark.parametrize("samples", NOT_PROBES.values(), ids=NOT_PROBES)
def test_no_probe_is_found_in(command, tmp_path, samples, degree):
    samples.astype(np.complex64).tofile("in.cf32")
    options = "--degree", degree, "--sps", 2, "--out", "result", "--json"
    assert command("sound", "in.cf32", "--rate", 1e6, *options) == 1
    assert "no probe found" in command.err
    assert [path.name for path in tmp_path.iterdir()] == ["in.cf32"]


# From plain NumPy correlation.
POWDER_STARTS = {
    "honors_to_hospital_rep0": [2006, 4050, 6094],
    "honors_to_hospital_rep1": [1930, 3974],
    "honors_to_hospital_rep2": [1854, 4970],
    "honors_to_hospital_rep3": [2638, 4682],
    "hospital_to_honors_rep0": [2978, 5022],
    "hospital_to_honors_rep1": [646, 2690, 4734],
    "hospital_to_honors_rep2": [358, 2402, 5518],
    "hospital_to_honors_rep3": [282, 3398, 5442],
}


@pytest.mark.parametrize(("name", "starts"), POWDER_STARTS.items())
def test_powder_rooftop_link(command, name, starts):
    folder = shared("recordings/powder-pn511")
    result = command.json(
        "sound", folder / f"{name}.cf32", "--rate", 2.5e6, "--probe", folder / "probe.cf32"
    )
    assert result["snapshots"] == len(starts)
    assert result["first_period_sample"] == pytest.approx(starts[0], abs=0.7)
    assert result["dynamic_range_db"] > 36
    assert sum(path["power_db"] > -15 for path in result["paths"]) == 1
    assert result["rms_delay_spread_s"] < 1e-6


def test_unresolved_paths_invent_no_early_one(sound):
    """EVA's first three paths lie within one chip of 200 ns."""
    probe = chanlab.Probe.m_sequence(9, samples_per_chip=2)
    scenario = chanlab.Scenario.from_profile("EVA", max_doppler_hz=100, noise={"snr_db": 30})
    received = chanlab.Emulator(scenario, 10e6, 1).process(np.tile(probe.samples, 10_000))
    result = sound(received, "--degree", 9, "--sps", 2, rate_hz=10e6)
    assert result["mean_excess_delay_s"] == pytest.approx(254e-9, abs=50e-9)


def test_the_first_period_of_a_burst_is_kept_before_a_long_echo():
    sent = np.r_[np.zeros(500), np.tile(PROBE.samples, 6), np.zeros(2000)]
    _, starts = correlate(sent + 0.6 * np.roll(sent, 300) + 0.01 * white_noise(len(sent)))
    assert starts[0] == pytest.approx(500, abs=0.05)


@pytest.mark.parametrize("snr_db", [0, 6, 10, 15, 25])
@pytest.mark.parametrize("noise_stops_too", [False, True])
def test_a_period_in_which_the_probe_stops_is_left_out(snr_db, noise_stops_too):
    for seed, filled in enumerate([0.3, 0.5, 0.7, 0.85]):
        sent = np.tile(PROBE.samples, 44) / np.sqrt(power(PROBE.samples))
        noise, end = white_noise(len(sent), seed) * 10 ** (-snr_db / 20), (40 + filled) * LENGTH
        is_on = np.arange(len(sent)) < end
        _, starts = correlate(sent * is_on + noise * (is_on if noise_stops_too else 1))
        assert len(starts) >= 38 and starts[-1] == pytest.approx(39 * LENGTH, abs=1)


@pytest.mark.parametrize("degree", [5, 9, 11])
@pytest.mark.parametrize("silence", ["zeros", "a held sample", "faint noise"])
def test_the_silence_after_a_probe_gives_no_snapshot(degree, silence):
    probe = chanlab.Probe.m_sequence(degree, samples_per_chip=2)
    periods = np.arange(18 * len(probe)) / len(probe)
    for seed in range(40):
        random = np.random.default_rng([degree, seed])
        offset_period_rates, dc = 10 ** random.uniform([-4, -4], [-0.3, -0.7])
        noise = white_noise(len(periods), seed) * 10 ** -random.uniform(0.5, 2.5)
        sent = np.tile(probe.samples, 18) / np.sqrt(power(probe.samples))
        received = sent * np.exp(2j * np.pi * offset_period_rates * periods) + dc + noise
        end = int(random.uniform(12.2, 12.9) * len(probe))
        after = {"zeros": 0, "a held sample": received[end], "faint noise": dc + noise[end:] / 100}
        received[end:] = after[silence]
        _, starts = correlate(received, probe)
        assert len(starts) >= 11 and starts[-1] < end, seed
