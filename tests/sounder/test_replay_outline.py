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
