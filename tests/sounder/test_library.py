"""The loop from Python: chanlab.sound and chanlab.Sounding."""

import json
import pickle
import shutil
import warnings

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.sounder import stores

from helpers import ROOT, error_db, shared, through_paths, white_noise

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

PROBE, RATE_HZ = chanlab.Probe.m_sequence(8, samples_per_chip=2), 2e6
PATHS = [(10, 0.8), (22.5, 0.4j)]


def received(probe=PROBE, paths=PATHS, periods=100, noise=1e-3, seed=0):
    samples = np.tile(through_paths(probe.samples, paths), periods)
    return samples + noise * white_noise(len(samples), seed)


def true_transfer(frequencies_hz, paths):
    turns = -2j * np.pi * frequencies_hz / RATE_HZ
    return sum(gain * np.exp(turns * (delay - paths[0][0])) for delay, gain in paths)


@pytest.fixture(scope="module")
def sounding():
    return chanlab.sound(received(), PROBE, RATE_HZ)


def test_an_array_a_file_and_the_command_give_one_summary(sounding, sound):
    told = sound(received(), "--degree", 8, "--sps", 2, rate_hz=RATE_HZ)
    assert sounding.summary() == told == chanlab.sound("capture.cf32", PROBE, RATE_HZ).summary()


def test_powder_is_measured_as_the_command_measures_it(command):
    folder = shared("recordings/powder-pn511")
    captures = sorted(folder.glob("*_rep*.cf32"))
    assert captures
    for capture in captures:
        told = command.json("sound", capture, "--rate", 2.5e6, "--probe", folder / "probe.cf32")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            sounding = chanlab.sound(np.fromfile(capture, "c8"), folder / "probe.cf32", 2.5e6)
        assert sounding.summary() == told
        assert [str(each.message) for each in caught] == told["warnings"]


def test_the_axes_are_true(sounding):
    assert sounding.responses.shape == (len(sounding.times_s), len(sounding.delays_s))
    assert sounding.times_s[:2] == pytest.approx(np.array([10, 10 + len(PROBE)]) / RATE_HZ)
    strongest = np.abs(sounding.responses[0]).argmax()
    assert sounding.delays_s[strongest] == pytest.approx(0, abs=0.01 / RATE_HZ)
    assert abs(sounding.responses[0, strongest]) == pytest.approx(0.8, rel=0.01)


@pytest.mark.parametrize(
    ("probe", "band_share"),
    [
        (PROBE, 0.5),
        (chanlab.Probe.m_sequence(8, samples_per_chip=4, rolloff=1), 0.25),
        (chanlab.Probe.m_sequence(8), 1),
        (chanlab.Probe.zadoff_chu(353, samples_per_chip=2), 0.5),
        (chanlab.Probe.from_samples(PROBE.samples), 0.5),
    ],
    ids=repr,
)
def test_the_frequency_response_is_the_closed_form(probe, band_share):
    paths = [(10, 0.8), (23, 0.4j)]
    sounding = chanlab.sound(received(probe, paths, noise=1e-4), probe, RATE_HZ, tracking=False)
    frequencies_hz, gains = sounding.frequency_response()
    assert np.diff(frequencies_hz) == pytest.approx(RATE_HZ / len(probe))
    assert np.ptp(frequencies_hz) == pytest.approx(band_share * RATE_HZ, rel=0.1)
    assert error_db(gains, true_transfer(frequencies_hz, paths)) < -45


def test_a_codes_own_ripple_is_not_in_the_frequency_response(tmp_path):
    """In noise a Gold code is taken with a filter that leaves much of its ripple."""
    probe, paths = chanlab.Probe.gold(9, 3), [(10, 1), (23, 0.5j)]
    samples = received(probe, paths, periods=2000, noise=1.0)
    chanlab.sound(samples, probe, RATE_HZ, tracking=False).save(tmp_path)
    sounding = chanlab.Sounding.load(tmp_path)
    assert sounding._records["regularisation"][0] >= 0.1
    frequencies_hz, gains = sounding.frequency_response()
    errors = np.abs(gains.mean(axis=0) - true_transfer(frequencies_hz, paths))
    noise = 1 / (0.7 * np.sqrt(len(gains)))  # in a bin of usual power; the code's nulls have more
    assert np.median(errors) < 1.5 * noise


@pytest.mark.parametrize("stronger", [0, 1])
def test_several_links_come_by_receiver_and_transmitter(stronger):
    gains = np.array([[0.5, 0.2], [0.3, 0.4]])
    gains[:, stronger] *= 2
    shift = round(0.4 * len(PROBE))
    rows = [received(paths=[(10, a), (10 + shift, b)], seed=i) for i, (a, b) in enumerate(gains)]
    sounding = chanlab.sound(rows, PROBE, RATE_HZ, shifted=True)
    assert sounding.responses.shape == (2, 2, len(sounding.times_s), len(PROBE))
    first_path = np.abs(sounding.delays_s).argmin()
    assert np.abs(sounding.responses[:, :, 5, first_path]) == pytest.approx(gains, abs=0.005)
    across_band = np.abs(sounding.frequency_response()[1][:, :, 5])
    assert np.abs(across_band / gains[:, :, None] - 1).max() < 0.05
    assert len(sounding.plot().axes) >= 4


@pytest.mark.parametrize("probe", [PROBE, chanlab.Probe.cw(256)], ids=repr)
@pytest.mark.parametrize("noise", [0, 1e-3])
@pytest.mark.parametrize("dead", [0, 1])
def test_a_dead_receiver_is_named_and_the_other_measured(probe, noise, dead):
    rows = [received(probe)]
    alone = chanlab.sound(rows[0], probe, RATE_HZ).summary()
    rows.insert(dead, noise * white_noise(len(rows[0]), seed=1))
    with pytest.warns(UserWarning, match=f"receiver {dead} shows no probe"):
        sounding = chanlab.sound(rows, probe, RATE_HZ)
    figures = sounding.statistics()
    assert figures["total_gain_db"] == pytest.approx(alone["total_gain_db"], abs=0.01)
    assert figures["links"][dead]["paths"] == [] and sounding.fit().paths
    assert json.dumps(figures, allow_nan=False) and sounding.plot().axes


def test_two_codes_warn_of_their_crosstalk_in_frequency():
    probes = [chanlab.Probe.gold(9, index, samples_per_chip=2) for index in (0, 1)]
    sounding = chanlab.sound(received(probes[0]) + received(probes[1]), probes, RATE_HZ)
    with pytest.warns(UserWarning, match="shifted=True"):
        sounding.frequency_response()


def test_a_tone_has_one_tap_and_one_frequency():
    probe = chanlab.Probe.cw(256)
    sounding = chanlab.sound(received(probe, [(0, 0.5)]), probe, RATE_HZ)
    frequencies_hz, gains = sounding.frequency_response()
    assert (list(frequencies_hz), list(sounding.delays_s)) == ([RATE_HZ / 8], [0])
    assert gains.shape == (100, 1) and np.abs(gains) == pytest.approx(0.5, abs=0.005)
    assert sounding.plot()._repr_png_().startswith(b"\x89PNG")


def test_the_commands_read_what_is_saved(sounding, command):
    sounding.save("room")
    stored = chanlab.Sounding.load("room")
    assert np.array_equal(stored.responses, sounding.responses)
    assert stored.times_s == pytest.approx(sounding.times_s)
    assert json.loads(json.dumps(stored.statistics(15, -3))) == command.json(
        "analyze", "room", "--excess-db", 15, "--fade-db", -3
    )
    assert command("fit", "room", "--out", "fit.yaml") == 0
    assert stored.fit() == chanlab.Scenario.load("fit.yaml")
    assert [path.delay_s for path in sounding.fit().paths] == pytest.approx([0, 6.25e-6], rel=1e-3)


def test_saving_replaces_nothing_but_itself(sounding, tmp_path):
    def contents():
        return {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}

    other = chanlab.sound(received(seed=1), PROBE, RATE_HZ)
    sounding.save(tmp_path / "room")
    stored = chanlab.Sounding.load(tmp_path / "room")
    stored.save(tmp_path / "room")
    (tmp_path / "summary.json").write_text("a stranger's")
    before = contents()
    for folder, held in ((tmp_path / "room", "another sounding"), (tmp_path, "summary.json")):
        with pytest.raises(chanlab.InputError, match=f"holds {held}.*force=True"):
            other.save(folder)
    assert contents() == before
    other.save(tmp_path / "room", force=True)
    assert np.array_equal(chanlab.Sounding.load(tmp_path / "room").responses, other.responses)
    with pytest.raises(chanlab.InputError, match="has changed since it was loaded"):
        stored.frequency_response()


def test_long_soundings_wait_in_a_file(monkeypatch):
    samples = received(periods=1000)
    expected = chanlab.sound(samples, PROBE, RATE_HZ).responses
    monkeypatch.setattr(stores, "_MOST_BYTES_IN_MEMORY", expected.nbytes // 3)
    assert np.array_equal(chanlab.sound(samples, PROBE, RATE_HZ).responses, expected)


def test_a_sounding_can_come_back_from_a_worker(sounding):
    assert np.array_equal(pickle.loads(pickle.dumps(sounding)).responses, sounding.responses)


def test_warnings_are_pythons_and_stay_with_the_sounding(tmp_path):
    samples = np.clip(received(noise=0.05).view(float), -0.4, 0.4).view(complex)
    samples[30_000] = np.nan
    with pytest.warns(UserWarning) as caught:
        sounding = chanlab.sound(samples, PROBE, RATE_HZ)
    told = [str(each.message) for each in caught]
    assert told == sounding.summary()["warnings"] and caught[0].filename == __file__
    assert "clipping" in str(told) and "1 NaN" in str(told)
    sounding.save(tmp_path)
    with pytest.warns(UserWarning):
        assert chanlab.Sounding.load(tmp_path).summary()["warnings"] == told
    with pytest.warns(UserWarning, match="too short to show fading"):
        chanlab.sound(received(periods=5), PROBE, RATE_HZ).fit()


def test_a_released_sounding_keeps_what_its_summary_says_of_the_input(tmp_path):
    folder = shutil.copytree(ROOT / "tests/released/dd7abdf/soundings/echo", tmp_path / "echo")
    summary = json.loads((folder / "summary.json").read_text())
    summary |= {"lost_samples": 77, "overflows": 2, "warnings": ["the paths fill…", "2 overflows"]}
    (folder / "summary.json").write_text(json.dumps(summary))
    with pytest.warns(UserWarning, match="2 overflows"):
        chanlab.Sounding.load(folder).save(tmp_path / "copy")
        now = chanlab.Sounding.load(tmp_path / "copy").summary()
    assert (now["lost_samples"], now["overflows"], now["warnings"]) == (77, 2, ["2 overflows"])


def test_a_table_that_lacks_rows_is_reported(sounding, tmp_path):
    sounding.save(tmp_path)
    table = tmp_path / "snapshots.csv"
    table.write_text("\r\n".join(table.read_text().splitlines()[:-7]))
    with pytest.warns(UserWarning, match="lacks the last 7 snapshots"):
        assert len(chanlab.Sounding.load(tmp_path).responses) == len(sounding.responses) - 7


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sample_rate_hz": None}, "give sample_rate_hz"),
        ({"sample_rate_hz": 2}, "sample_rate_hz is 2.*2e6"),
        ({"samples": np.ones(999, np.int16)}, "real .int16"),
        ({"samples": np.ones((999, 2), complex)}, r"samples\.T"),
        ({"samples": []}, "empty"),
        ({"samples": None}, "complex array or a file name"),
        ({"samples": "absent--rate.cf32"}, "absent--rate.cf32: there is no such file"),
        ({"probe": PROBE.samples}, "from_samples"),
        ({"probe": [PROBE, PROBE]}, "one code twice"),
        ({"probe": 9}, "Probe.m_sequence"),
        ({"calibration": "cable"}, "load_calibration"),
        ({"threshold_db": -20}, "threshold_db is -20"),
        ({"tracking": False, "max_cfo_hz": 5}, "needs tracking"),
        ({"sample_format": "ci16"}, "not an array"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    arguments = {"samples": received(), "probe": PROBE, "sample_rate_hz": RATE_HZ, **changes}
    with pytest.raises(chanlab.InputError, match=message):
        chanlab.sound(**arguments)


def test_no_probe_is_explained_in_pythons_terms():
    with pytest.raises(chanlab.RunError, match=r"no probe found.*max_cfo_hz"):
        chanlab.sound(white_noise(20_000), PROBE, RATE_HZ)
    with pytest.raises(chanlab.RunError, match="reverse is there; give mask=0x"):
        chanlab.sound(received()[::-1], PROBE, RATE_HZ)
    with pytest.raises(chanlab.RunError, match=r"check.*tracking=False"):
        chanlab.sound(white_noise(20_000), PROBE, RATE_HZ, tracking=False)
    with pytest.raises(chanlab.RunError, match=r"holds 100 periods.*average fewer"):
        chanlab.sound(received(), PROBE, RATE_HZ, averages=500)


def test_profiles_are_those_that_the_command_lists(command):
    listed = [each["name"] for kind in command.json("profiles").values() for each in kind]
    assert chanlab.profiles() == listed and "EVA" in listed
