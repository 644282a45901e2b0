"""Imported responses through the engine, and `chanlab export`."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from scipy.special import erfc

from helpers import band_limited_noise, db, delayed, error_db, power, run_chain, white_noise
from validation import imported

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def outlasting_the_file():
    return pytest.warns(UserWarning, match="file has ended")


def scenario_of(gains, delays_s, imported=None, **keys):
    """`gains` is (outputs, inputs, paths, snapshots). The delays are by path, or as the gains."""
    gains, delays_s = np.asarray(gains, complex), np.asarray(delays_s, float)
    tau = delays_s[None, None] if delays_s.ndim == 1 else delays_s[None, :, None]
    np.savez("rays.npz", a=gains[None, :, None], tau=tau)
    own = {"file": "rays.npz", "interval_s": 1e-3, **(imported or {})}
    return chanlab.Scenario(imported=own, **keys)


@pytest.mark.parametrize("slides", [False, True])
@pytest.mark.parametrize(("count", "per_cycle"), [(3, 12), (30, 12), (30, 200)])
def test_shuffled_rays_come_out_as_their_sum(count, per_cycle, slides):
    error, is_warned_of = imported.error_db(imported.Rays(count, 7, slides), per_cycle, 8000)
    assert error < -60 and not is_warned_of


@pytest.mark.parametrize("per_cycle", [1.3, 2.5, 4, 6, 7])
def test_too_few_snapshots_are_warned_of(per_cycle):
    assert imported.error_db(imported.Rays(5, 2), per_cycle, 30_000)[1]


def test_a_quick_stretch_of_a_slow_file_is_warned_of():
    cycles = np.cumsum(np.where(abs(np.arange(1000) - 700) < 60, 0.3, 0.001))
    with pytest.warns(UserWarning, match="about 3.3 snapshots a Doppler cycle"):
        chanlab.Emulator(scenario_of([[[np.exp(2j * np.pi * cycles)]]], [0]), 1e6)


@pytest.mark.parametrize("paths", [2, 40])
def test_each_link_may_have_its_own_delays_from_zero_on(paths):
    count, rate_hz = 4096, 1e6
    gains = white_noise((2, 3, paths, 1)) * np.ones(6)
    delays = np.random.default_rng(1).uniform(0, 4, (2, 3, paths))
    delays[0, 0, 0] = 0
    scenario = scenario_of(gains, delays / rate_hz, normalize=False)
    assert (scenario.inputs, scenario.outputs) == (3, 2)
    sent = np.array([band_limited_noise(count, port) for port in range(3)])
    with outlasting_the_file():
        output = chanlab.Emulator(scenario, rate_hz).process(np.tile(sent, 3))[:, count + 11 :]
    expected = np.zeros((2, count), complex)
    for (out, port, path), delay in np.ndenumerate(delays):
        expected[out] += gains[out, port, path, 0] * delayed(sent[port], delay)
    assert error_db(output[:, :count], expected) < -65


def test_a_path_comes_and_goes_with_no_trace_three_snapshots_away():
    gains = np.ones((1, 1, 2, 100))
    gains[0, 0, 1, :30] = gains[0, 0, 1, 60:] = 0
    emulator = chanlab.Emulator(scenario_of(gains, [0, 2e-5], normalize=False), 1e5)
    with outlasting_the_file():
        level = emulator.process(np.ones(12_011))[11:].real
    for first, last, expected in ((50, 2600, 1), (3300, 5600, 2), (6300, 12_000, 1)):
        assert np.abs(level[first:last] - expected).max() < 1e-4
    assert level[[2900, 3000, 5900, 6000]] == pytest.approx([1, 2, 2, 1], abs=0.02)


@pytest.mark.parametrize("loop", [False, True])
def test_the_last_snapshot_holds_or_all_repeat(loop):
    scenario = scenario_of([[[np.exp(2j * np.pi * np.arange(40) / 20)]]], [0], {"loop": loop})
    output = run_chain(np.ones(10_000), chanlab.fading_channel(scenario, 1e5, aligned=True))[0]
    samples = np.arange(10_000)
    expected = np.exp(2j * np.pi * (samples if loop else np.minimum(samples, 3900)) / 2000)
    assert np.abs(output - expected).max() < 1e-3


def test_one_factor_normalises_the_whole_file_and_the_noise_follows_the_strongest_output(command):
    gains = 1e-5 * np.array([3, 1])[:, None, None, None] * np.linspace(1, 2, 50)
    factor = 1 / np.sqrt(power(gains))
    scenario = scenario_of(gains, [0], noise={"snr_db": 20}, signal_power=1)
    emulator = chanlab.Emulator(scenario, 1e5, 1)
    assert emulator.normalization_db == pytest.approx(2 * db(factor))
    assert error_db(emulator.true_gains(np.arange(50) * 100), factor * gains) < -100
    with outlasting_the_file():
        noise = emulator.process(np.zeros(20_000))
    assert db(power(noise)) == pytest.approx(db(1.8) - 20, abs=0.1)

    scenario.save("drive.yaml")
    np.ones(8000, np.complex64).tofile("in.cf32")
    line = "emulate", "in.cf32", "out.sigmf-meta", "--rate", 1e5, "--scenario", "drive.yaml"
    result = command.json(*line)
    assert result["normalization_db"] == emulator.normalization_db
    assert "ends after 49 ms of 80 ms" in result["warnings"][0]
    assert chanlab.Emulator(scenario.replace(normalize=False), 1e5).normalization_db == 0


def test_no_paths_give_noise_alone():
    scenario = scenario_of(np.zeros((1, 1, 0, 9)), [], noise={"snr_db": 10})
    with pytest.warns(UserWarning, match="has no paths"):
        emulator = chanlab.Emulator(scenario, 1e6, 1)
    with outlasting_the_file():
        output = emulator.process(np.full(20_000, 100))
    assert power(output) == pytest.approx(0.1, rel=4 / np.sqrt(20_000))


def test_a_track_carries_sampled_rays_and_says_how_late():
    delays_s = np.linspace(0, 3e-6, 80)
    keys = {"carrier_hz": 1e6, "track": {"range_m": [[0, 1e3], [1, 4e3]]}, "normalize": False}
    with pytest.warns(UserWarning, match="11 samples late"):
        emulator = chanlab.Emulator(scenario_of(np.ones((1, 1, 80, 1)), delays_s, **keys), 1e6)
    samples = np.arange(100, 3000)
    track_s = 3e3 / 299_792_458 * samples / 1e6
    late = 11 + 1e6 * (track_s + np.c_[delays_s])
    expected = imported.signal(samples - late).sum(axis=0) * np.exp(-2e6j * np.pi * track_s)
    assert error_db(emulator.process(imported.signal(np.arange(3011)))[111:], expected) < -60


def test_an_error_rate_is_the_mean_over_the_whole_file():
    """The bits last a tenth of the file. 800 frames leave the rate within 25%, at four sigma."""
    levels = np.linspace(0.3, 1.5, 11)
    scenario = scenario_of([[[levels]]], [0], {"interval_s": 1}, normalize=False)
    result = chanlab.measure_ber(scenario, "bpsk", 1e5, 3, bits=100_000)
    expected = np.mean(erfc(np.linspace(0.3, 1.5, 1000) * 10**0.15)) / 2
    assert result["points"][0]["ber"] == pytest.approx(expected, rel=0.25)
    assert result["warnings"] == []


def test_a_network_takes_its_antennas_from_the_file_and_plays_it_both_ways():
    gains = white_noise((1, 2, 1, 1))
    scenario_of(gains, [0])
    link = "{between: [a, b], imported: {file: rays.npz}, normalize: false}"
    Path("net.yaml").write_text(
        f"sample_rate_hz: 1e6\nnodes: {{a: {{}}, b: {{}}}}\nlinks: [{link}]"
    )
    heard = chanlab.Network.load("net.yaml").process({"a": np.ones((2, 99)), "b": np.ones(99)})
    assert heard["b"][-1] == pytest.approx(gains.sum(), abs=1e-5)
    assert heard["a"][:, -1] == pytest.approx(gains.ravel(), abs=1e-5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"antennas": {"tx": 2, "rx": 2}}, "which has tx: 1 and rx: 2"),
        ({"antennas": {"rx": 2, "correlation": "high"}}, "remove antennas"),
        ({"delay_spread_s": 1e-6}, "does not go with delay_spread_s"),
    ],
)
def test_keys_that_contradict_the_file_are_refused(keys, message):
    with pytest.raises(chanlab.InputError, match=message):
        chanlab.Emulator(scenario_of(np.ones((2, 1, 1, 1)), [0], **keys), 1e6)


EXPORTED = {
    "cdl.npz": {"profile": "CDL-D", "max_doppler_hz": 300, "antennas": {"tx": 2, "rx": 2}},
    "eva.csv": {"profile": "EVA", "max_doppler_hz": 70, "gain_db": -20},
    "pass.npz": {
        "profile": "NTN-TDL-C",
        "max_doppler_hz": 100,
        "carrier_hz": 2e8,
        "track": {"orbit": {"altitude_m": 600e3, "elevation_deg": 80}},
    },
    "stages.mat": {
        "max_doppler_hz": 100,
        "timeline": [{"duration_s": 0.01, "profile": "EPA"}, {"duration_s": 1, "profile": "ETU"}],
    },
}


@pytest.mark.parametrize("name", EXPORTED)
def test_an_exported_channel_plays_as_the_scenario_does_at_another_rate(name, command):
    scenario = chanlab.Scenario(**EXPORTED[name])
    scenario.save("scenario.yaml")
    line = "export", name, "--scenario", "scenario.yaml", "--seed", 4, "--duration", 0.02
    assert command.json(*line)["warnings"] == []
    again = chanlab.Scenario(imported={"file": name}, normalize=False)
    sent = [band_limited_noise(20_000, port) for port in range(scenario.inputs)]
    first, second = (chanlab.Emulator(each, 1e6, 4).process(sent) for each in (scenario, again))
    assert error_db(second, first) < -55


def test_export_writes_sionnas_shapes_and_spares_its_input(command):
    line = "--profile", "EVA", "--doppler", 100, "--duration", 0.1, "--seed", 1
    assert (
        "snapshots a Doppler cycle"
        in command.json("export", "a.npz", *line, "--interval", 2e-3)["warnings"][0]
    )
    arrays = np.load("a.npz")
    assert (arrays["a"].shape, arrays["tau"].shape) == ((1, 1, 1, 1, 9, 51), (1, 1, 9))
    assert arrays["tau"][0, 0, -1] == pytest.approx(2510e-9)
    assert command("export", "a.txt", *line) == 2 and ".npz" in command.err
    chanlab.Scenario(imported={"file": "a.npz"}).save("a.yaml")
    assert command("export", "a.npz", "--scenario", "a.yaml", "--duration", 1) == 2
    assert "is the input" in command.err


@pytest.mark.parametrize(
    ("keys", "snr_db"),
    [
        ({}, 14),
        ({"normalize": False}, 14),
        ({"path_loss": {"reference_loss_db": 10}, "distance_m": 1, "normalize": False}, 4),
        ({"path_loss": {"reference_loss_db": 90}, "distance_m": 1}, 24),
    ],
)
def test_a_budget_counts_the_files_loss_once(keys, snr_db):
    """Thermal noise in 1 MHz is -114 dBm. 20,000 samples leave a power within 0.13 dB."""
    scenario = scenario_of([[[[1e-5]]]], [0], noise={"budget": {"tx_power_dbm": 0}}, **keys)
    output = chanlab.Emulator(scenario, 1e6, 1).process(np.ones(20_000))[11:].astype(complex)
    assert db(abs(output.mean()) ** 2 / output.var()) == pytest.approx(snr_db, abs=0.25)


def test_with_no_paths_half_of_the_bits_are_wrong():
    result = chanlab.measure_ber(
        scenario_of(np.zeros((1, 1, 0, 1)), []), "dbpsk", 1e5, 6, bits=4000
    )
    assert result["points"][0]["ber"] == pytest.approx(0.5, abs=4 * np.sqrt(0.25 / 4000))
    assert result["warning_codes"][0] == "import_without_paths"


def test_likely_slips_are_warned_of():
    with pytest.warns(UserWarning, match="check that the gains are linear"):
        chanlab.Emulator(scenario_of([[[[-80], [-95]]]], [0, 1e-6]), 1e6)
    with pytest.warns(UserWarning, match="if that is a rate"):
        chanlab.Emulator(scenario_of(np.ones((1, 1, 1, 9)), [0], {"interval_s": 2000}), 1e6)
    emulator = chanlab.Emulator(scenario_of(np.ones((1, 1, 1, 9)), [0]), 1e6)
    with pytest.warns(UserWarning, match="has its own motion"):
        emulator.set_max_doppler_hz(70)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("rx_x,delay_ns,real,imag\n1,0,1,0\n2,0,0.5,0", "line 3 .* the position changes"),
        ("time_s,path,delay_ns,real,imag\n0,1,0,1,0\n0,1,5,1,0", "line 3 .* listed twice"),
    ],
)
def test_rows_of_different_times_are_not_added_up(rows, message):
    Path("route.csv").write_text(rows)
    with pytest.raises(chanlab.InputError, match=message):
        chanlab.Emulator(chanlab.Scenario(imported={"file": "route.csv"}), 1e6)


def test_a_network_tells_of_a_files_scale_and_of_its_end(command):
    scenario_of(np.full((1, 1, 1, 9), 0.1), [0])
    np.ones(2000, np.complex64).tofile("in.cf32")
    Path("net.yaml").write_text(
        "sample_rate_hz: 1e5\nnodes: {a: {sends: in.cf32}, b: {receives: out.cf32}}\n"
        "links: [{from: a, to: b, imported: {file: rays.npz, interval_s: 1e-3}}]"
    )
    assert command("network", "net.yaml") == 0
    assert "From a to b: The imported gains were scaled by +20.00 dB" in command.out
    assert "ends after 8 ms of 20 ms" in command.err
