"""Our blocks in Companion's editor, through the very model that it and grcc use."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from editing import CHANNEL, complaints, module_at, streams
from gnuradio import chanlab
from gnuradio.chanlab.base.errors import MeasurementWarning
from gnuradio.chanlab.companion.channel_fields import KEY_OF_FIELD

from helpers import ROOT, db, power, run_chain

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DEFINITION = ROOT / f"grc/{CHANNEL}.block.yml"


def doppler_spread_hz(scenario, rate_hz, count):
    """From the gain's slope, as the second moment of its spectrum."""
    gains = chanlab.Emulator(scenario, rate_hz, seed=1).process(np.ones(count))[100:]
    return np.sqrt(power(np.diff(gains)) / power(gains)) * rate_hz / (2 * np.pi)


@pytest.mark.parametrize(
    ("profile", "rate_hz", "spread_hz"),
    # ITU-R F.1487 gives twice the spread, and Clarke's spread is the maximum over root 2.
    [("HF_mid_quiet", 20, 0.1 / 2), ("CCIR_poor", 200, 1 / 2), ("EPA", 1e4, 70 / np.sqrt(2))],
)
def test_a_new_block_fades_as_its_profile_should(editor, profile, rate_hz, spread_hz):
    editor.place_wired_channel(profile=profile, sample_rate_hz=rate_hz)
    measured = doppler_spread_hz(editor.build().channel.scenario, rate_hz, 400_000)
    assert measured == pytest.approx(spread_hz, rel=0.06)  # 2000 cycles give a deviation of 1.5%


def test_automatic_leaves_alone_every_profile_with_a_doppler_or_without_fading():
    def automatic(name):
        return chanlab.grc.scenario(
            profile=name, inputs=0, outputs=0, keys={}, max_doppler_hz="auto"
        )

    own = ("HF", "CCIR", "SUI", "TGn", "HST", "Moving", "AWGN", "BirthDeath")
    for name in chanlab.profiles():
        assert automatic(name).max_doppler_hz == (None if name.startswith(own) else 70), name


def test_a_saved_doppler_stays_and_warns_if_it_replaces_a_profiles_own(editor):
    channel = editor.place_wired_channel(profile="HF_mid_quiet", max_doppler_hz=70)
    with pytest.warns(MeasurementWarning, match="70 Hz, which replaces the 0.1 Hz of HF_mid_quiet"):
        assert editor.build().channel.scenario.max_doppler_hz == 70
    editor.set(channel, profile="EVA", max_doppler_hz=None)
    assert editor.build().channel.scenario.max_doppler_hz is None


def test_ports_and_paths_come_from_a_file_beside_the_flowgraph(editor, tmp_path, monkeypatch):
    chanlab.Scenario.from_profile("EPA", antennas={"tx": 2, "rx": 3}).save(tmp_path / "s.yaml")
    before = Path.cwd()
    channel = editor.place_wired_channel(profile="file", scenario_file="s.yaml", gains_every=10)
    assert len(streams(channel.sinks)) == 2 and Path.cwd() == before
    assert [port.vlen for port in streams(channel.sources)] == [1, 1, 1, 7 * 6]
    monkeypatch.chdir(tmp_path)
    assert editor.build().channel.gains_per_item == 7 * 6


@pytest.mark.parametrize("content", [None, "profile: [", "profile: nothing"])
def test_a_file_that_cannot_be_read_is_flagged_and_costs_no_connection(editor, tmp_path, content):
    scenario, file = chanlab.Scenario.from_profile("EPA", antennas={"rx": 3}), tmp_path / "s.yaml"
    scenario.save(file)
    channel = editor.place_wired_channel(profile="file", scenario_file=file, gains_every=10)
    file.write_text(content) if content else file.unlink()
    assert "s.yaml" in complaints(editor.set(channel)) and len(editor.graph.connections) == 5
    scenario.save(file)
    assert editor.set(channel).is_valid() and len(editor.graph.connections) == 5


def test_a_saved_block_may_name_a_file_that_is_yet_to_be_made(editor):
    fields = {"profile": "file", "scenario_file": "later.yaml", "inputs": 1, "outputs": 2}
    assert editor.place_wired_channel(**fields).is_valid()


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"keys": "dict(antennas=dict(rx=2))", "outputs": 1}, "1 inputs and 2 outputs"),
        ({"max_doppler_hz": 1e5}, "Doppler"),
        ({"speed_m_s": 3}, "carrier_hz"),
        ({"shadowing_db": 6}, "give both"),
        ({"snr_bandwidth_hz": 3e3}, "needs an SNR"),
        ({"clock_offset_ppm": 5, "aligned": True}, "cannot be aligned"),
        ({"adc_bits": 8, "keys": "dict(Radio=dict(adc_bits=4))"}, "keep one"),
        ({"profile": "variable", "profile_name": "EVB"}, "did you mean EVA"),
        ({"profile": "file"}, "name a scenario file"),
        ({"keys": "[1]"}, "give a dictionary"),
    ],
)
def test_a_mistake_is_flagged_in_words(editor, fields, complaint):
    assert complaint in complaints(editor.place(CHANNEL, "channel", **fields))


def test_every_field_reaches_its_key(editor):
    fields = {
        **{"snr_db": 9, "snr_bandwidth_hz": 1e5, "signal_power": "'keyed'", "carrier_hz": 1e9},
        **{"delay_spread_s": 1e-6, "shadowing_db": 4, "decorrelation_m": 20},
        **{"tx_correlation": 0.2, "rx_correlation": 0.7, "carrier_offset_hz": 30},
        **{"carrier_drift_hz_s": 2, "clock_offset_ppm": 3, "linewidth_hz": 5, "iq_gain_db": 0.1},
        **{"iq_phase_deg": 1.5, "dc_db": -30, "adc_bits": 10, "backoff_db": 6},
    }
    assert {*fields, "correlation", "normalize"} == {*KEY_OF_FIELD, "snr_db"}
    keys = "dict(speed_m_s=4, radio=dict(dc_phase_deg=45))"
    channel = editor.place_wired_channel(inputs=2, outputs=2, keys=keys, **fields)
    expected = yaml.safe_load(
        """
        {profile: EVA, noise: {snr_db: 9, bandwidth_hz: 1e5}, signal_power: keyed, carrier_hz: 1e9,
         speed_m_s: 4, delay_spread_s: 1e-6, shadowing: {sigma_db: 4, decorrelation_m: 20},
         antennas: {tx: 2, rx: 2, tx_correlation: 0.2, rx_correlation: 0.7},
         radio: {carrier_offset_hz: 30, carrier_drift_hz_s: 2, clock_offset_ppm: 3, linewidth_hz: 5,
                 iq_gain_db: 0.1, iq_phase_deg: 1.5, dc_db: -30, dc_phase_deg: 45, adc_bits: 10,
                 amplifier: {backoff_db: 6}}}
        """
    )
    assert editor.build().channel.scenario == chanlab.Scenario.from_dict(expected)
    editor.set(channel, tx_correlation=None, rx_correlation=None, correlation="'high'")
    assert editor.build().channel.scenario.antennas.correlation == "high"


def test_a_variable_switches_the_profile_and_its_doppler(editor):
    editor.place("variable", "profile", value="'EVA'")
    editor.place_wired_channel(profile="variable", profile_name="profile", snr_db=7)
    graph = editor.build()
    for name, doppler_hz in (("CCIR_poor", None), ("ETU", 70), ("AWGN", None)):
        graph.set_profile(name)
        now = graph.channel.scenario
        assert (now.profile, now.max_doppler_hz, now.noise.snr_db) == (name, doppler_hz, 7)
    graph.set_profile("nothing")
    assert graph.channel.scenario == now


def test_own_paths_have_their_delays_and_powers(editor):
    fields = {"delays_s": "0, 4e-6, 9e-6", "powers_db": "[2, -1, -7]", "max_doppler_hz": 2e4}
    channel = editor.place_wired_channel(profile="own", seed=3, aligned=True, **fields)
    pulses, given = np.tile(np.eye(25)[0], 8000), 10 ** (np.array([2, -1, -7]) / 10)
    for normalize, expected in ((True, given / given.sum()), (False, given)):
        editor.set(channel, normalize=normalize)
        built = editor.build().channel
        output = run_chain(pulses, chanlab.fading_channel(built.scenario, 1e6, 3, aligned=True))[0]
        profile = power(output.reshape(-1, 25), axis=0)
        assert profile[[0, 4, 9]] == pytest.approx(expected, rel=0.08)  # 4000 cycles: 2% each
        assert profile.sum() == pytest.approx(profile[[0, 4, 9]].sum(), rel=1e-3)


RICIAN = {"k_factor_db": 6, "los_doppler_ratio": 0.7}
IN_SAMPLES = {"path_units": "samples", "delays_samples": "range(3)"}


@pytest.mark.parametrize(
    ("fields", "paths"),
    [
        ({"delays_s": 0, "powers_db": 0, "spectrum": "flat"}, [{"spectrum": "flat"}]),
        (
            {"delays_s": [0, 1e-6], "powers_db": [0, -3], "path_k_factor_db": 6},
            [RICIAN, {"delay_s": 1e-6, "power_db": -3}],
        ),
        (
            {**IN_SAMPLES, "magnitudes": [10, 1e-18, 1], "path_k_factor_db": [None, 1, 6]},
            [{"power_db": 20}, {"delay_s": 2e-6, **RICIAN}],
        ),
        (
            {**IN_SAMPLES, "magnitudes": [0, 1j, 0], "spectrum": "static", "path_k_factor_db": 6},
            [{"delay_s": 1e-6, "spectrum": "static", "phase_deg": 90}],
        ),
        (
            {"delays_s": 0, "powers_db": 0, "spectrum": "static", "phases_deg": 30},
            [{"spectrum": "static", "phase_deg": 30}],
        ),
    ],
)
def test_the_shown_fields_of_own_paths_reach_their_keys(editor, fields, paths):
    editor.place_wired_channel(
        **{"profile": "own", "los_doppler_ratio": 0.7, "phases_deg": "'hidden'", **fields}
    )
    scenario = editor.build().channel.scenario
    assert scenario.paths == chanlab.Scenario(paths=paths).paths
    assert scenario.max_doppler_hz == (None if paths[0].get("spectrum") == "static" else 70)


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"powers_db": [0, -3]}, "Powers (dB) has 2 values for 3 delays"),
        ({"path_k_factor_db": [3]}, "K factor (dB) has 1 value for 3 delays"),
        ({"delays_s": [0, -1e-6, 1e-6]}, "Delays (s) is -1e-06"),
        ({"delays_s": [0, 100, 300]}, "delay"),
        ({"delays_s": ""}, "Delays (s) is empty; give a list"),
        ({"delays_s": []}, "give a list"),
        ({"powers_db": "[0, 'x', 1]"}, "Powers (dB)"),
        ({"path_k_factor_db": 3, "los_doppler_ratio": 70}, "ratio is 70"),
        ({**IN_SAMPLES, "magnitudes": [0, 0, 0]}, "every magnitude is 0"),
        ({**IN_SAMPLES, "magnitudes": [0, -3, -10]}, "cannot be negative"),
        ({"keys": "dict(paths=[{}])"}, "keep one"),
        ({"keys": "dict(profile='EVA')"}, "keep one"),
    ],
)
def test_a_mistake_in_own_paths_is_flagged(editor, fields, complaint):
    assert complaint in complaints(editor.place(CHANNEL, "channel", profile="own", **fields))


def test_own_paths_follow_their_variables(editor):
    editor.place("variable", "delays_s", value=2e-6)  # It is named as the field is.
    editor.place("variable", "doppler", value=5)
    fields = {"delays_s": "0, delays_s", "powers_db": [0, -3], "max_doppler_hz": "doppler"}
    editor.place_wired_channel(profile="own", snr_db=12, delay_spread_s=1e-6, **fields)
    graph = editor.build()
    graph.set_doppler(9)
    graph.set_delays_s(7e-6)
    graph.set_delays_s(-1)
    now = graph.channel.scenario
    assert now.delay_spread_s == 1e-6
    assert (now.paths[1].delay_s, now.max_doppler_hz, now.noise.snr_db) == (7e-6, 9, 12)


def test_delays_in_samples_count_at_the_rate_that_the_block_has(editor):
    editor.place("variable", "late", value=2)
    fields = {"path_units": "samples", "delays_samples": "0, late", "magnitudes": [1, 1]}
    editor.place_wired_channel(profile="own", **fields)
    graph = editor.build()
    graph.set_samp_rate(5e6)
    graph.set_late(3)
    assert graph.channel.scenario.paths[1].delay_s == 3e-6


def dopplers_shown(channel):
    fields = channel.params.values()
    return [each.key for each in fields if each.name == "Max Doppler (Hz)" and each.hide != "all"]


@pytest.mark.parametrize(
    "keys",
    [
        {"profile": "EPA", "max_doppler_hz": 50},
        {"profile": "EPA", "speed_m_s": 14.99, "carrier_hz": 1e9},
        {"paths": [{"max_doppler_hz": 50}]},
    ],
)
def test_max_doppler_is_shown_with_a_file_and_replaces_its_motion(editor, tmp_path, keys, recwarn):
    def max_doppler_hz():
        return doppler_spread_hz(graph.channel.scenario, 4e3, 400_000) * np.sqrt(2)

    chanlab.Scenario(**keys).save(tmp_path / "s.yaml")
    editor.place("variable", "doppler", value=20)
    fields = {"scenario_file": tmp_path / "s.yaml", "file_doppler_hz": "doppler"}
    channel = editor.place_wired_channel(profile="file", **fields)
    assert dopplers_shown(channel) == ["file_doppler_hz"]
    graph = editor.build()
    assert max_doppler_hz() == pytest.approx(20, rel=0.06)  # 2000 cycles give a deviation of 1.5%
    assert any("scales them all" in str(each.message) for each in recwarn) == ("paths" in keys)
    for value, expected in ((80, 80), (None, 50)):
        graph.set_doppler(value)
        assert max_doppler_hz() == pytest.approx(expected, rel=0.06)


def test_max_doppler_stays_when_the_file_is_switched(editor, tmp_path):
    for name in ("EPA", "ETU"):
        chanlab.Scenario.from_profile(name, max_doppler_hz=5).save(tmp_path / f"{name}.yaml")
    editor.place("variable", "chosen", value=repr(str(tmp_path / "EPA.yaml")))
    editor.place_wired_channel(profile="file", scenario_file="chosen", file_doppler_hz=30)
    graph = editor.build()
    graph.set_chosen(str(tmp_path / "ETU.yaml"))
    assert (graph.channel.scenario.profile, graph.channel.scenario.max_doppler_hz) == ("ETU", 30)


def test_max_doppler_for_a_file_that_cannot_fade_is_flagged(editor, tmp_path):
    chanlab.Scenario.from_profile("AWGN").save(tmp_path / "s.yaml")
    fields = {"profile": "file", "scenario_file": "s.yaml", "file_doppler_hz": 30}
    assert "Max Doppler (Hz)" in complaints(editor.place(CHANNEL, "channel", **fields))


@pytest.mark.parametrize("hidden", ["70", "'auto'", "None", "", "1e9", "doppler"])
def test_the_doppler_that_a_release_hid_behind_a_file_still_does_nothing(editor, tmp_path, hidden):
    scenario = chanlab.Scenario.from_profile("EVA", max_doppler_hz=11)
    scenario.save(tmp_path / "s.yaml")
    editor.place("variable", "doppler", value=300)
    fields = {"scenario_file": tmp_path / "s.yaml", "max_doppler_hz": hidden}
    editor.place_wired_channel(profile="file", **fields)
    graph = editor.build()
    graph.set_doppler(200)
    assert graph.channel.scenario == scenario


def test_interference_comes_through_a_scenario_file(editor, tmp_path, monkeypatch):
    tone = np.exp(2j * np.pi * np.arange(1000) / 10)
    tone.astype(np.complex64).tofile(tmp_path / "other.cf32")
    (tmp_path / "s.yaml").write_text(
        "profile: AWGN\ninterference:\n"
        "- {kind: tone, sir_db: 10, offset_hz: 250e3}\n"
        "- {kind: recording, sir_db: 20, file: other.cf32, sample_rate_hz: 1e6, loop: true}\n"
    )
    channel = editor.place_wired_channel(profile="file", scenario_file="s.yaml", gain_db=-6)
    monkeypatch.chdir(tmp_path)
    block = chanlab.fading_channel(editor.build().channel.scenario, 1e6, 1)
    spectrum = np.fft.fft(run_chain(np.ones(3000), block)[0][2000:], norm="forward")
    assert db(np.abs(spectrum[[0, 250, 100]]) ** 2) == pytest.approx([-6, -16, -26], abs=0.05)
    assert "move it inside" in complaints(editor.set(channel, sample_rate_hz=4e5))


def test_variables_may_be_named_as_the_fields_are(editor):
    values = {"snr_db": 10, "gain_db": -3, "max_doppler_hz": 20}
    for name, value in values.items():
        editor.place("variable", name, value=value)
    editor.place_wired_channel(**{name: name for name in values})
    graph = editor.build()
    graph.set_snr_db(4)
    graph.set_max_doppler_hz(5)
    assert (graph.channel.scenario.noise.snr_db, graph.channel.scenario.max_doppler_hz) == (4, 5)


@pytest.mark.parametrize("kind", ["statistics", "recorder", "display", "power_delay_profile"])
def test_a_block_that_differs_from_its_correlator_is_flagged(editor, kind):
    for name, index in (("probe", 0), ("other", 1)):
        editor.place("variable_chanlab_probe", name, kind="gold", index=index)
    correlator = editor.place("chanlab_sliding_correlator", "correlator")
    after = editor.place(f"chanlab_{kind}", "after")
    editor.graph.connect(correlator.sources[0], after.sinks[0])
    assert complaints(editor.set(after)) == ""
    assert "2000000 Hz, but" in complaints(editor.set(after, sample_rate_hz=2e6))
    assert "the probe is" in complaints(editor.set(after, sample_rate_hz=1e6, probe="other"))
    editor.set(correlator, probe="other", averages=4)
    assert ("averages is 1" in complaints(after)) == (kind != "power_delay_profile")


def test_a_display_without_a_window_is_flagged(editor):
    editor.place("variable_chanlab_probe", "probe")
    sounder = editor.place("chanlab_channel_sounder", "sounder")
    assert "needs a window" in complaints(sounder)
    editor.graph.connect(editor.place("blocks_null_source", "zeros").sources[0], sounder.sinks[0])
    editor.set(sounder, view=False)
    assert editor.build().sounder.widget is None


def test_the_profile_list_is_current_and_grouped():
    script, text = module_at(ROOT / "scripts/list_profiles.py"), DEFINITION.read_text()
    assert script.updated(text) == text, "run scripts/list_profiles.py"
    field = yaml.safe_load(text)["parameters"][0]
    labels = dict(zip(field["options"], field["option_labels"], strict=True))
    assert set(chanlab.profiles()) < set(labels)
    assert (labels["EVA"], labels["HF_mid_quiet"]) == ("LTE: EVA", "HF: HF_mid_quiet, 0.1 Hz")


CELL = """
sample_rate_hz: 1e6
nodes: {station: {antennas: 2}, phone: {}, jammer: {}}
links:
  - {between: [station, phone], profile: AWGN}
  - {from: jammer, to: phone, profile: AWGN}
"""


def test_a_network_names_its_ports_and_keeps_them_through_a_mistake(editor, tmp_path):
    (tmp_path / "cell.yaml").write_text(CELL)
    block = editor.place("chanlab_network_channel", "air", network_file="cell.yaml")
    names = [[port.name for port in streams(side)] for side in (block.sinks, block.sources)]
    heard = ["station 1", "station 2", "phone"]
    assert names == [[*heard, "jammer"], heard]

    editor.set(block, sample_rate_hz="2e6")
    assert "but the network's is 1000000 Hz" in " ".join(block.get_error_messages())
    (tmp_path / "cell.yaml").write_text(CELL.replace("to: phone", "to: fone"))
    editor.set(block)
    assert "line 6" in " ".join(block.get_error_messages())
    assert (len(streams(block.sinks)), len(streams(block.sources))) == (4, 3)
