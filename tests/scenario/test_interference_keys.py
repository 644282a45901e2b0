"""What an interferer's keys take, and what they refuse."""

import pytest
from gnuradio import chanlab
from gnuradio.chanlab.scenario.schema import files_played, uses_signal_power

IMPULSES = {"kind": "impulses", "impulse_s": 1e-3}


def scenario_with(**keys):
    return chanlab.Scenario(profile="AWGN", interference=[{"sir_db": 10, **keys}])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"kind": "tones"}, "did you mean tone"),
        ({"kind": "tone", "bandwidth_hz": 9}, "bandwidth_hz needs kind: noise or impulses"),
        ({"kind": "noise", "loop": False}, "loop needs kind: recording"),
        ({"kind": "noise", "offset_hz": 9}, "add bandwidth_hz"),
        ({"kind": "tone", "off_s": 1}, "add on_s"),
        ({"kind": "tone", "on_s": 1, "random": True}, "give on_s and off_s"),
        ({"kind": "recording"}, "needs file"),
        ({"kind": "impulses", "vd_db": 5}, "needs impulse_s"),
        (IMPULSES, "needs impulsive_index or vd_db"),
        (IMPULSES | {"vd_db": 5, "impulsive_index": 1}, "impulsive_index and vd_db"),
        # Rare impulses leave the background's mean envelope: 1.05 + 10 log(11) dB.
        (IMPULSES | {"vd_db": 12, "gaussian_ratio": 0.1}, "to 11.4[3-6] dB"),
    ],
)
def test_a_mistake_is_named_with_its_place(keys, words):
    with pytest.raises(chanlab.InputError, match=rf"^interference\[0\]: .*{words}"):
        scenario_with(**keys)


def test_no_interferer_is_no_key():
    scenario = scenario_with(kind="tone")
    assert uses_signal_power(scenario) and not files_played(scenario)
    assert "interfer" in repr(scenario)
    assert scenario.replace(interference=[]).to_dict() == {"version": 1, "profile": "AWGN"}


def test_a_recording_is_reported_before_it_is_read():
    scenario = scenario_with(kind="recording", file="absent.cf32")
    assert list(map(str, files_played(scenario))) == ["absent.cf32"]
