"""What one command gained from another, since they share the Session."""

import os
import signal
import threading
import time

import numpy as np
import pytest
import zmq
from gnuradio import chanlab

from helpers import error_db, finish, free_addresses, start_command

PROBE = chanlab.Probe.m_sequence(8, samples_per_chip=2)
NAMED = ("--degree", 8, "--sps", 2, "--rate", 1e6, "--json")


def noise(count, seed=1):
    return np.random.default_rng(seed).normal(size=(count, 2)).view(complex)[:, 0]


def jammed_at_the_end():
    samples = 0.1 * np.tile(PROBE.samples, 80) + 1e-3 * noise(80 * len(PROBE))
    samples[-12 * len(PROBE) :] += 3 * noise(12 * len(PROBE), 2)
    return samples


INPUTS = {
    "interference_at_end": (jammed_at_the_end, 0),
    "its reverse is there": (lambda: np.tile(PROBE.samples[::-1], 60), 1),
    "one period takes 510": (lambda: PROBE.samples[:300], 1),
}


def sound_from_a_socket(samples):
    (address,) = free_addresses(1)
    with zmq.Context() as context, context.socket(zmq.REP) as sender:
        sender.rcvtimeo, sender.linger = 60_000, 1000
        sender.bind(address)
        process = start_command("sound", address, *NAMED, "--timeout", 0)
        sender.recv()
        sender.send(samples.tobytes())
        sender.recv()
        threading.Timer(1, process.send_signal, [signal.SIGINT]).start()
        process.wait(60)
    return process


@pytest.mark.parametrize("expected", INPUTS)
def test_a_file_and_a_live_run_end_a_sounding_alike(expected, tmp_path):
    make, status = INPUTS[expected]
    samples, file = make().astype(np.complex64), tmp_path / "in.cf32"
    samples.tofile(file)
    runs = [start_command("sound", file, *NAMED, *live) for live in ([], ["--live"])]
    runs.append(sound_from_a_socket(samples))
    results = [finish(run, status)[0] for run in runs]
    for result in results:
        assert result["warning_codes"] == results[0]["warning_codes"]
        assert expected in result.get("error", result["warning_codes"])


def test_a_network_gives_up_on_time_that_stands_still(tmp_path):
    (address,) = free_addresses(1)
    (tmp_path / "heard.cf32").write_bytes(b"an older run")
    (file := tmp_path / "net.yaml").write_text(
        f"sample_rate_hz: 1e6\nnodes: {{a: {{sends: '{address}'}}, b: {{receives: heard.cf32}}}}\n"
        "links: [{from: a, to: b, profile: AWGN}]"
    )
    result, _ = finish(start_command("network", file, "--timeout", 0.3, "--json"), 1)
    assert "raise --timeout" in result["error"] and "node_never_joined" in result["warning_codes"]
    assert (tmp_path / "heard.cf32").read_bytes() == b"an older run"


def test_an_emulation_that_passed_nothing_keeps_the_older_file(tmp_path):
    (output := tmp_path / "out.cf32").write_bytes(b"an older run")
    line = ("emulate", *free_addresses(1), output, "--rate", 1e6, "--profile", "EPA", "--json")
    process = start_command(*line, "--timeout", 0)
    assert "frozen draw" in process.stderr.readline()  # It now takes a signal as a stop.
    process.send_signal(signal.SIGINT)
    assert "no_samples_passed" in finish(process)[0]["warning_codes"]
    assert output.read_bytes() == b"an older run"


def test_a_slow_reader_of_a_pipe_gets_every_sample_despite_a_timeout(tmp_path):
    source, sink, sent = tmp_path / "in.cf32", tmp_path / "out.cf32", noise(100_000)
    sent.astype("<c8").tofile(source)
    os.mkfifo(sink)
    options = "--rate", 8000, "--profile", "AWGN", "--timeout", 0.2
    process, heard = start_command("emulate", source, sink, *options), b""
    with sink.open("rb") as pipe:
        while piece := pipe.read(16_000):
            heard += piece
            time.sleep(0.02)
    finish(process)
    assert error_db(np.frombuffer(heard, "<c8"), sent) < -60


def test_emulate_reads_and_writes_named_pipes(tmp_path):
    source, sink, sent = tmp_path / "in.cf32", tmp_path / "out.cf32", noise(300_000)
    for pipe in (source, sink):
        os.mkfifo(pipe)
    process = start_command("emulate", source, sink, "--rate", 1e6, "--profile", "AWGN")
    threading.Thread(target=source.write_bytes, args=[sent.astype("<c8").tobytes()]).start()
    assert error_db(np.frombuffer(sink.read_bytes(), "<c8"), sent) < -60
    finish(process)
