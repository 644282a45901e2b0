"""What came live is kept under its name, and what did not leaves nothing behind."""

import contextlib
import json
import os
import pty
import resource
import signal
import subprocess
import tarfile
import time
import wave
from pathlib import Path

import numpy as np
import pytest
import sigmf
from gnuradio import chanlab
from gnuradio.chanlab.recordings.iq_input import open_recording
from gnuradio.chanlab.recordings.sample_file import sigmf_archive

from helpers import BIN, finish, simulated, start_command, sweep, wait_until, white_noise

SENT = (0.1 * white_noise(150_000)).astype(np.complex64)
ROOM_BYTES = 200_003


def line_for(command, folder, output, sample_format="cf32"):
    if command == "emulate":
        options = "--format", sample_format, "--rate", "48000", "--profile", "AWGN"
        return [BIN / "chanlab", command, "-", folder / output, *options, "--headroom", "0"]
    nodes = {"a": {"sends": {"address": "-", "format": "cf32"}}, "b": {"receives": output}}
    links = [{"from": "a", "to": "b", "profile": "AWGN"}]
    (file := folder / "net.yaml").write_text(
        json.dumps({"sample_rate_hz": 48000, "nodes": nodes, "links": links})
    )
    return [BIN / "chanlab", command, file]


def kept_samples(file, sent=SENT):
    """Checks that the file opens whole, holds the start of what was sent, and stands alone."""
    recording = open_recording(file, takes_audio=True)
    kept = recording.read()[0]
    assert not recording.warnings() and not list(file.parent.glob(".*"))
    assert np.allclose(kept[:-500], sent[: len(kept) - 500], 0, 1e-3)
    return len(kept)


def fill_up_early():
    resource.setrlimit(resource.RLIMIT_FSIZE, (ROOM_BYTES, ROOM_BYTES))


@pytest.mark.parametrize(
    ("command", "output"),
    [
        *(("emulate", f"out.{end}") for end in ("cf32", "sigmf", "npy", "wav", "sdriq")),
        ("network", "out.sigmf-meta"),
        ("network", "out.ci16"),
    ],
)
def test_a_full_disk_keeps_what_found_room(tmp_path, command, output):
    is_audio, file = output.endswith("wav"), tmp_path / output
    tone = np.round(8000 * np.sin(np.arange(len(SENT)))).astype("<i2")
    line = line_for(command, tmp_path, output, "ri16" if is_audio else "cf32")
    content = (tone if is_audio else SENT).tobytes()
    done = subprocess.run(line, input=content, capture_output=True, preexec_fn=fill_up_early)
    assert done.returncode == 1 and b"what came before is kept" in done.stderr
    count = kept_samples(file, tone / 32768 if is_audio else SENT)
    assert count * open_recording(file, takes_audio=True).sample_type.size > ROOM_BYTES - 8192
    if is_audio:
        with wave.open(str(file)) as audio:
            assert audio.getnframes() == count
    elif output.endswith("npy"):
        assert len(np.load(file)) == count
    elif "sigmf" in output:
        assert len(sigmf.sigmffile.fromfile(str(file)).read_samples()) == count


@pytest.mark.parametrize("size", [0, 8**11 - 8, 8**11 + 8])
def test_an_archives_header_has_one_length_for_any_size(tmp_path, size):
    framing = sigmf_archive("größe" * 40, b"{}")
    assert len(framing.header(size)) == len(framing.header(2**62))
    with (file := tmp_path / "sparse.tar").open("wb") as archive:
        archive.write(framing.header(size))
        archive.seek(size, os.SEEK_CUR)
        archive.write(framing.trailer(size))
    with tarfile.open(file) as archive:
        assert [each.size for each in archive] == [2, size]


@contextlib.contextmanager
def receiving(line, **streams):
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | streams
    with subprocess.Popen(line, stdin=subprocess.PIPE, **streams) as process:
        try:
            process.stdin.write(SENT.tobytes())
            process.stdin.flush()
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("kind", [signal.SIGHUP, signal.SIGTERM])
@pytest.mark.parametrize("command", ["emulate", "network"])
def test_a_signal_even_twice_keeps_the_recording(tmp_path, command, kind):
    with receiving(line_for(command, tmp_path, "out.sigmf")) as process:
        for _ in range(2):
            process.send_signal(kind)
            time.sleep(0.005)
        process.wait(30)
    assert kept_samples(tmp_path / "out.sigmf") > 100_000


def test_a_stop_keeps_the_audio_that_was_held_back(tmp_path):
    line = line_for("emulate", tmp_path, "out.wav", "ri16")
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        process.stdin.write(bytes(2 * 5000))
        process.stdin.flush()
        wait_until(lambda: any(file.stat().st_size > 8000 for file in tmp_path.iterdir()))
        process.terminate()
        process.wait(30)
    assert len(open_recording(tmp_path / "out.wav", takes_audio=True)) == 5000


def test_under_nohup_a_hang_up_changes_nothing(tmp_path):
    with receiving(["nohup", *line_for("emulate", tmp_path, "out.npy")]) as process:
        process.send_signal(signal.SIGHUP)
        time.sleep(0.1)
        process.communicate(SENT.tobytes(), 30)
    assert kept_samples(tmp_path / "out.npy", np.tile(SENT, 2)) == 2 * len(SENT)


@pytest.mark.parametrize("open_log", [os.pipe, pty.openpty])
@pytest.mark.parametrize("command", ["emulate", "network"])
def test_a_run_outlives_its_log(tmp_path, command, open_log):
    ours, theirs = open_log()
    line = line_for(command, tmp_path, "out.cf32") + ["--snr", "99"] * (command == "emulate")
    os.close(ours)
    with receiving(line, stderr=theirs) as process:
        os.close(theirs)
        time.sleep(0.8)  # It has had something to say by then.
        process.communicate(SENT.tobytes(), 30)
    assert process.returncode == 0
    assert kept_samples(tmp_path / "out.cf32", np.tile(SENT, 2)) == 2 * len(SENT)


@pytest.mark.parametrize("mishap", ["full disk", "hang-up"])
def test_a_live_sounding_is_kept(tmp_path, mishap):
    radio, folder = simulated(), tmp_path / "room"
    line = "sound", radio, "--transmit", radio, "--frequency", 1e9, "--tx-gain", 0, "--rate", 1e6
    is_full, responses = mishap == "full disk", folder / "responses.sigmf-data"
    if is_full and not hasattr(resource, "prlimit"):
        pytest.skip("only Linux can limit a process that is running")
    process = start_command(*line, "--degree", 7, "--out", folder)
    wait_until(lambda: responses.exists() and responses.stat().st_size > ROOM_BYTES)
    if is_full:
        resource.prlimit(
            process.pid, resource.RLIMIT_FSIZE, [responses.stat().st_size + 99_999] * 2
        )
    else:
        process.send_signal(signal.SIGHUP)
    finish(process, status=int(is_full))
    assert len(chanlab.Sounding.load(folder).responses) > 40 and not list(folder.glob(".*"))


@pytest.mark.parametrize("kind", [signal.SIGINT, signal.SIGHUP, signal.SIGTERM])
def test_an_interrupted_file_leaves_the_older_one_and_nothing_hidden(tmp_path, kind):
    SENT.tofile(tmp_path / "in.cf32")
    (old := tmp_path / "out.cf32").write_bytes(b"an older run")
    nodes = {"a": {"sends": {"address": "in.cf32", "loop": True}}, "b": {"receives": old.name}}
    slow = {"paths": [{"delay_s": n * 1e-4} for n in range(50)], "max_doppler_hz": 2e4}
    keys = {"sample_rate_hz": 1e6, "nodes": nodes, "links": [{"from": "a", "to": "b", **slow}]}
    (tmp_path / "net.yaml").write_text(json.dumps(keys))
    process = start_command("network", tmp_path / "net.yaml", "--duration", 100, "--threads", 2)
    wait_until(lambda: list(tmp_path.glob(".*")))
    process.send_signal(kind)
    assert finish(process, 130 if kind == signal.SIGINT else -kind)[1].endswith("interrupted\n")
    assert old.read_bytes() == b"an older run" and not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("share", sweep([0.5, 0.9, *np.linspace(0.3, 1.1, 33)], quick=2))
def test_ctrl_c_at_any_moment_of_the_start_is_a_clean_stop(tmp_path, share):
    if not Path("/proc").exists():
        pytest.skip("only /proc tells when Python's own start is over")
    tuning = {"frequency_hz": 9e8, "gain_db": 0}
    nodes = {"a": {"sends": {"address": simulated(), **tuning}}, "c": {"receives": "out.cf32"}}
    nodes["b"] = {"receives": {"address": simulated(), **tuning}}
    links = [{"from": "a", "to": ["b", "c"], "profile": "AWGN"}]
    (file := tmp_path / "net.yaml").write_text(
        json.dumps({"sample_rate_hz": 1e6, "nodes": nodes, "links": links})
    )
    began = time.monotonic()
    finish(start_command("network", file, "--duration", 1e-3))
    start_s, process = time.monotonic() - began, start_command("network", file)
    wait_until(lambda: "numpy" in Path(f"/proc/{process.pid}/maps").read_text())
    time.sleep(share * start_s / 2)
    process.send_signal(signal.SIGINT)
    said = process.communicate(timeout=30)[1]
    assert process.returncode in (0, 130) and "Traceback" not in said
    assert not list(tmp_path.glob(".*"))
