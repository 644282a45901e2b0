"""Every SigMF file that a command writes passes the sigmf package's own checks."""

from pathlib import Path

import pytest
import sigmf
from gnuradio import chanlab
from gnuradio.chanlab.recordings.iq_output import create_recording

NETWORK = """sample_rate_hz: 1e6
carrier_hz: 2e9
nodes: {a: {sends: tx.sigmf-meta}, b: {receives: heard.sigmf-meta, antennas: 2}}
links: [{from: a, to: b, profile: AWGN}]
"""


@pytest.mark.filterwarnings("error:.*extension")
def test_what_the_commands_write_is_valid(command):
    Path("net.yaml").write_text(NETWORK)
    for line in (
        "probe tx.sigmf-meta --degree 7 --sps 2 --periods 40 --rate 1e6",
        "emulate tx.sigmf-meta rx.sigmf-meta --profile EPA --snr 30 --out-format ci16",
        "network net.yaml",
        "sound rx.sigmf-meta --out whole",
        "sound rx.sigmf-meta --out windowed --max-delay 5e-6",
    ):
        assert command(*line.split()) == 0, command.err
    files = sorted(Path().rglob("*.sigmf-meta"))
    assert len(files) == 10
    for file in files:
        recording = sigmf.fromfile(file)
        recording.validate()
        assert recording.sample_count > 0


def test_what_sigmf_cannot_hold_is_refused_before_any_file_is_made(tmp_path):
    output = create_recording(tmp_path / "a.sigmf-meta", description="", frequency_hz=2e12)
    with pytest.raises(chanlab.InputError, match="core:frequency"), output:
        pass
    assert not list(tmp_path.iterdir())
