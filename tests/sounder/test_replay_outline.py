"""A stored sounding carries what its replay needs, so that no estimator runs for that."""

import json

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import error_db
from validation.air import Air

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PROBE = chanlab.Probe.m_sequence(8, samples_per_chip=2)
SENT = np.tile(PROBE.samples, 40)


def stored(folder, **options):
    chanlab.sound(SENT + 0.03 * np.roll(SENT, 90), PROBE, 1e6, **options).save(folder)
    return folder


def replayed(folder):
    scenario = chanlab.Scenario(replay={"sounding": folder})
    return chanlab.Emulator(scenario, 1e6, 1).process(SENT)


def edit_outline(folder, change):
    metadata = json.loads((file := folder / "responses.sigmf-meta").read_text())
    change(metadata["global"])
    file.write_text(json.dumps(metadata))


def test_a_replay_measures_nothing_and_is_like_that_of_an_older_sounding(tmp_path, monkeypatch):
    folder = stored(tmp_path)
    with monkeypatch.context() as patch:
        patch.delattr("gnuradio.chanlab.sounder.store.released.pulses.fit_paths")
        output = replayed(folder)
    edit_outline(folder, lambda fields: fields.pop("chanlab:replay"))
    assert error_db(output, replayed(folder)) < -45


def test_an_older_sounding_is_replayed_from_its_taps_as_they_were_tracked(tmp_path, monkeypatch):
    """Aligning them in hindsight can change which path passes for the oscillators' phase."""
    folder = stored(tmp_path)
    edit_outline(folder, lambda fields: fields.pop("chanlab:replay"))
    monkeypatch.delattr("gnuradio.chanlab.analysis.accumulate.accumulator.align_history")
    assert np.abs(replayed(folder)).max() > 0


def test_the_threshold_of_the_figures_leaves_the_replay_whole(tmp_path):
    whole, shallow = stored(tmp_path / "whole"), stored(tmp_path / "shallow", threshold_db=10)
    assert np.array_equal(replayed(shallow), replayed(whole))


@pytest.mark.parametrize(
    "change", [{"link": 3}, {"path_lags": [70, 3]}, {"last_lag": 1e7}, {"power": 0}, {"odd": 1}]
)
def test_a_damaged_outline_is_refused(tmp_path, change):
    edit_outline(stored(tmp_path), lambda fields: fields["chanlab:replay"].update(change))
    with pytest.raises(chanlab.InputError, match=r"responses\.sigmf-meta"):
        replayed(tmp_path)


@pytest.mark.parametrize("doppler_hz", [0, 60])
def test_a_replay_plays_the_channel_and_not_the_soundings_noise(tmp_path, doppler_hz):
    air = Air(doppler_hz, 400, PROBE, locked=True)
    echo = 0.4 * air.through(delay=5.6) * (air.rayleigh(doppler_hz) if doppler_hz else 1)
    air.sound(air.through() + echo + air.noise(12), tracking=False).save(tmp_path)
    emulator = chanlab.Emulator(chanlab.Scenario(replay={"sounding": tmp_path}), air.rate_hz, 1)
    played = emulator.process(np.tile(PROBE.samples, 400))
    result = air.summary(played + air.noise(45), tracking=False, threshold_db=45)
    delays = [each["delay_s"] / air.chip_s for each in result["paths"]]
    assert delays == pytest.approx([0, 5.6], abs=0.05)


CODE = chanlab.Probe.m_sequence(8, samples_per_chip=2).samples
UNEVEN_PROBES = {
    "Gold": chanlab.Probe.gold(9, 3, samples_per_chip=2),
    "code and silence": chanlab.Probe.from_samples(np.r_[CODE, np.zeros(300)]),
}


@pytest.mark.parametrize("name", UNEVEN_PROBES)
@pytest.mark.parametrize("snr_db", [15, 30])
def test_a_replay_plays_neither_sidelobes_nor_coloured_noise(tmp_path, name, snr_db):
    air = Air(3, 400, UNEVEN_PROBES[name], locked=True)
    delays, gains = air.three_paths()
    air.sound(air.paths(delays, gains) + air.noise(snr_db), tracking=False).save(tmp_path / "room")
    scenario = chanlab.Scenario.from_dict({"replay": {"sounding": str(tmp_path / "room")}})
    again = Air(4, 150, locked=True)
    played = chanlab.Emulator(scenario, air.rate_hz, 1).process(again.through())
    result = again.summary(played + again.noise(50), tracking=False, threshold_db=42)
    listed, levels_db = np.transpose([(p["delay_s"], p["power_db"]) for p in result["paths"]])
    apart = (listed - listed[levels_db.argmax()])[:, None] / air.chip_s - delays
    assert np.abs(apart).min(axis=0).max() < 0.1
    assert np.abs(apart).min(axis=1).max() < 2  # The band's soft edges widen each pulse.
