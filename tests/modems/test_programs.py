"""Modems that are programs: what they are given, what is counted, and what is refused."""

import csv
import json
import re
import shlex
import signal
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import integrate
from scipy.io import wavfile

from helpers import ROOT, db, finish, power, start_command, wait_until, white_noise

FSK = shlex.join([sys.executable, str(ROOT / "examples/fsk_modem.py")])
FADING = "--profile", "CCIR_poor", "--snr", 7
FIRST_SEED = int(np.random.SeedSequence(0).generate_state(1, np.uint64)[0])
BURSTS = white_noise(16_000) * (np.arange(16_000) // 2000 % 2) / 8


@pytest.fixture
def ber(command):
    """Runs the command with a sender of a short tone, unless the options name another."""
    wavfile.write("tone.wav", 8000, (9000 * np.sin(np.arange(4000))).astype("<i2"))

    def run(*options):
        defaults = "--send", "cp tone.wav {sent.wav}", "--receive", "echo 9 packets"
        counting = "--count", r"(\d+) packets", "--packets", 9, "--runs", 1, "--workers", 1
        channel = () if {"--profile", "--scenario"} & set(options) else FADING
        return command("ber", *defaults, *counting, *channel, *options)

    return run


def fsk(packets):
    return (
        *("--send", f"{FSK} send {packets} {{sent.wav}}", "--packets", packets),
        *("--receive", f"{FSK} receive {{received.wav}}", "--count", r"(\d+) packets"),
    )


def fsk_per(snr_db):
    return 1 - (1 - np.exp(-12 * 10 ** (snr_db / 10) / 2) / 2) ** 128


def keeping(name):
    """Returns a receiver that keeps its samples as `kept`, from a file or else from its pipe."""
    return "--receive", f"sh -c 'cat {name} >kept; echo 9 packets'"


def test_a_wav_file_is_what_emulate_writes(ber, command):
    assert ber(*keeping("{received.wav}"), "--json") == 0
    result = json.loads(command.out)
    alone = command.json("emulate", "tone.wav", "alone.wav", *FADING, "--seed", FIRST_SEED)
    assert Path("kept").read_bytes() == Path("alone.wav").read_bytes()
    assert result["points"][0]["headroom_db"] == alone["headroom_db"] > 0
    assert result["snr_bandwidth_hz"] == 3000 and result["signal_power"] == alone["signal_power"]
    assert not result["warnings"]


@pytest.mark.parametrize(
    ("send", "receive", "options", "same_as"),
    [
        ("cp b.cf32 {sent.cf32}", "{received.cf32}", "", ""),
        ("cat b.cf32", "", "--format cf32", "--signal-power keyed"),
        ("cp b.npy {sent.npy}", "", "--snr-bandwidth 500 --signal-power 2 --headroom 3", None),
        ("cp b.cf32 {sent.cf32}", "$(echo {received.sigmf-meta} | sed s/meta$/data/)", "", ""),
    ],
)
def test_complex_samples_are_what_emulate_writes(ber, command, send, receive, options, same_as):
    BURSTS.astype("c8").tofile("b.cf32")
    np.save("b.npy", BURSTS.astype("c8"))
    assert ber("--send", send, *keeping(receive), "--rate", 8000, *options.split()) == 0
    assert ("has silences" in command.err) == (same_as == "")
    line = *FADING, "--rate", 8000, "--seed", FIRST_SEED, *(same_as or options).split()
    command.json("emulate", "b.cf32", "alone.cf32", *line)
    assert Path("kept").read_bytes() == Path("alone.cf32").read_bytes()


def test_a_pipe_of_wav_stays_one_and_a_wav_file_becomes_raw_samples(ber):
    assert ber("--send", "cat tone.wav", *keeping("")) == 0
    rate_hz, audio = wavfile.read("kept")
    assert ber(*keeping("")) == 0
    assert rate_hz == 8000 and np.array_equal(np.fromfile("kept", "<i2"), audio)


@pytest.mark.parametrize("received", ["{received.cs16}", "{received.iq}", ""])
def test_complex_integers_keep_their_type_and_do_not_clip(ber, command, received):
    np.tile([30_000, 0], 20_000).astype("<i2").tofile("loud.cs16")
    line = "--send", "cp loud.cs16 {sent.cs16}", "--rate", 1e6, "--profile", "AWGN", "--snr", 3
    assert ber(*line, *keeping(received)) == 0 and not command.err
    values = np.fromfile("kept", "<i2").astype(float)
    samples = values.view(complex)
    assert len(samples) == 20_000 and np.abs(values).max() < 32_767
    assert db(power(samples.mean()) / samples.var()) == pytest.approx(3, abs=0.2)
    assert ber(*line, *keeping(received), "--headroom", 0) == 0 and "clipped" in command.err


def test_white_noise_gives_the_closed_form(command):
    line = "--profile", "AWGN", "--snr", 0, "--runs", 2, "--workers", 1
    (point,) = command.json("ber", *fsk(1000), *line)["points"]
    per = fsk_per(0)  # A tenth of a dB would change it by 0.019.
    assert point["per"] == pytest.approx(per, abs=4 * np.sqrt(per * (1 - per) / 2000))
    assert (point["snr_db"], point["packets"], point["runs"]) == (0, 2000, 2)


@pytest.mark.slow
def test_runs_that_fade_as_a_whole_get_a_wide_interval(command):
    """With no Doppler each run has one Rayleigh draw, so it loses nearly all packets or none."""
    line = "--profile", "Rayleigh", "--doppler", 0, "--snr", 5, "--runs", 150, "--burst", 1
    result = command.json("ber", *fsk(30), *line)
    per, _ = integrate.quad(lambda gain: np.exp(-gain) * fsk_per(5 + db(gain)), 0, 30, points=[0.3])
    low, high = result["points"][0]["per_interval"]
    assert low < per < high and high - low > 4 * 2 * 1.96 * np.sqrt(per * (1 - per) / 4500)
    assert "bursts_are_longer" in result["warning_codes"]


@pytest.mark.slow
def test_the_snr_that_is_found_is_that_of_the_closed_form(command):
    line = "--profile", "AWGN", "--find-snr", fsk_per(0.7), "--burst", 1, "--runs", 16
    result = command.json("ber", *fsk(200), *line, "--require", "snr_high<1", "--out", "o")
    low, high = result["found"][0]["snr_interval_db"]
    assert low < 0.7 < high < low + 0.4 and result["requirements"][0]["value"] == high


def test_a_sweep_is_stored_and_resumes_until_a_program_changes(ber, command):
    Path("rx").write_text("echo >>calls; echo 7 packets >&2; echo 8 packets >&2")
    line = "--receive", "sh rx", "--profile", "EVA", "--snr", 3, "--out", "o", "--runs", 2
    line += "--doppler", 5, 50, "--delay-spread", 1e-4
    assert ber(*line) == 0 and "counts 8 of 9 packets" in command.err
    assert re.search(r"3 dB +50 Hz +100 µs +1.11e-01", command.out)
    rows = list(csv.DictReader(Path("o/ber.csv").read_text().splitlines()))
    assert [(row["max_doppler_hz"], row["packet_errors"]) for row in rows] == [
        ("5.0", "2"),
        ("50.0", "2"),
    ]
    assert Path("o/packets.png").read_bytes().startswith(b"\x89PNG")
    Path("calls").unlink()
    assert ber(*line, "--runs", 3) == 0 and "4 of 6 tasks" in command.err
    assert len(Path("calls").read_text()) == 1 + 2  # The trial on a wire is always run.
    Path("rx").write_text("echo 9 packets")
    assert ber(*line) == 0 and "done already" not in command.err


def test_without_a_group_each_match_is_a_packet(ber, command):
    assert ber("--receive", "seq 9", "--count", "^[1-6]$", "--json") == 0
    assert json.loads(command.out)["points"][0]["packet_errors"] == 3


@pytest.mark.parametrize(
    ("options", "status", "said"),
    [
        (("--receive", "echo none came"), 1, "matches --count '(\\d+) packets'"),
        (("--receive", "echo none came", "--count", "OK"), 1, "\n    none came"),
        (("--receive", "echo 10 packets"), 1, "counts 10 packets, and --packets is 9"),
        (("--receive", "echo 0.5 packets", "--count", r"(\S+) p"), 1, "no whole number"),
        (("--receive", "sh -c 'echo 9 packets; exit 4'"), 1, "status 4"),
        (("--receive", "sleep 60", "--timeout", 0.1), 1, "raise --timeout"),
        (("--receive", "no-such-receiver"), 2, "cannot run 'no-such-receiver'"),
        (("--receive", "rx {received.wav} | tail"), 2, "has '|', but no shell"),
        (("--receive", "rx {recieved.wav}"), 2, "names {recieved.wav}"),
        (("--receive", "rx 'open"), 2, "inside a quotation"),
        (("--send", "tx {received.wav}"), 2, "call its one file {sent.wav}"),
        (("--send", ""), 2, "--send is empty"),
        (("--send", "echo wrote to {sent.wav}"), 1, "no samples to {sent.wav}"),
        (("--send", "true"), 1, "no samples to standard output"),
        (("--send", "head -c 800 /dev/zero", "--format", "ri16"), 2, "chanlab: the sender's"),
        (("--count", "(1"), 2, "no regular expression"),
        (("--count", "(1)(2)"), 2, "2 groups"),
        (("--ebn0", 3), 2, "give that in place of --ebn0"),
        (("--bits", 5000), 2, "--bits is not for"),
        (("--require", "per"), 2, "a comparison and a number"),
        (("--require", "per<10"), 2, "a percentage"),
        (("--require", "ber<0.1"), 2, "not bits"),
        (("--require", "snr<3"), 2, "--find-snr"),
        (("--require", "per<0.1", "--find-snr", 0.1), 2, "'snr<9'"),
        (("--find-snr", 1), 2, "between 0 and 1"),
        (("--junit", "j.xml"), 2, "needs --require"),
        (("--junit", "tone.wav", "--require", "per<0.1"), 2, "tone.wav"),
    ],
)
def test_refusals(ber, command, options, status, said):
    assert ber(*options) == status and said in command.err
    assert Path("tone.wav").read_bytes().startswith(b"RIFF")


def test_a_count_that_goes_missing_later_is_an_error_that_names_the_run(ber, command):
    script = "sh -c 'if [ -e once ]; then echo no lock; else echo 9 packets; fi; touch once'"
    assert ber("--receive", script) == 1 and not command.out
    assert f"run 1 at 7 dB, with seed {FIRST_SEED}" in command.err and "no lock" in command.err


def test_requirements_give_a_status_and_junit(ber, command):
    line = "--receive", """echo 8 packets '<&"\x01>'""", "--junit", "new/j.xml", "--require"
    assert ber(*line, "PER < 20%") == 0 and "both sides" in command.err
    assert ber(*line, "per<0.2", "--require", "per_high<0.2", "--json") == 1
    result = json.loads(command.out)
    assert [each["met"] for each in result["requirements"]] == [True, False] and result["error"]
    assert result["points"][0]["per"] == 1 / 9
    suite = ElementTree.parse("new/j.xml").find("testsuite")
    passed, failed = suite.findall("testcase")
    assert (suite.get("tests"), suite.get("failures"), suite.get("errors")) == ("2", "1", "0")
    assert passed.get("name") == "per<0.2 at 7 dB" and passed.get("classname").endswith('<&"?>')
    assert passed.find("failure") is None and "95%" in failed.find("failure").get("message")

    assert ber(*line, "per<0.2", "--receive", "sh -c 'echo \"</error>]]>\"; exit 1'") == 1
    assert ElementTree.parse("new/j.xml").find(".//error").text.endswith("</error>]]>")


@pytest.mark.slow
def test_workers_give_the_same_result_through_an_interruption(command, tmp_path, monkeypatch):
    (temporary := tmp_path / "with space").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    line = "ber", *fsk(20), *FADING[:2], "--snr", 10, 20, "--runs", 12, "--json"
    run = start_command(*line, "--workers", 2, "--out", "o")
    journal = Path("o/progress.jsonl")
    wait_until(lambda: journal.exists() and journal.read_text().count("\n") > 2)
    run.send_signal(signal.SIGINT)
    assert finish(run, 130)[1] == "chanlab: interrupted\n"
    wait_until(lambda: not list(temporary.iterdir()))
    resumed, said = finish(start_command(*line, "--workers", 3, "--out", "o"))
    assert "done already" in said and resumed == command.json(*line, "--workers", 1)


def test_speeds_are_swept_as_their_doppler_shifts(ber, command):
    motion = ["--profile", "Rayleigh", "--frequency", "30M", "--speed", "10", "20"]
    assert ber(*motion, "--snr", 5, "--json") == 0
    reference = [
        "--modulation",
        "bpsk",
        "--symbol-rate",
        "1k",
        "--ebn0",
        "5",
        "--bits",
        "1000",
        "--workers",
        "1",
    ]
    for result in json.loads(command.out), command.json("ber", *motion, *reference):
        shifts_hz = [point["max_doppler_hz"] for point in result["points"]]
        assert shifts_hz == pytest.approx([1, 2], rel=1e-3)


def test_a_channel_that_cannot_be_made_is_refused_before_the_others_are_measured(ber, command):
    line = "--profile", "Rayleigh", "--doppler", 5, 5000, "--find-snr", 0.1, "--runs", 80
    assert ber(*line, "--receive", "sh -c 'echo >>calls; echo 9 packets'") == 2
    assert "Doppler limit" in command.err and len(Path("calls").read_text()) == 2


def test_interference_reaches_the_receiver_as_it_does_from_emulate(ber, command):
    tone = "{kind: tone, offset_hz: 700, sir_db: -9}"
    Path("s.yaml").write_text(f"profile: AWGN\ninterference: [{tone}]")
    channel = "--scenario", "s.yaml", "--snr", 30
    assert ber(*keeping("{received.wav}"), *channel) == 0 and not command.err
    command.json("emulate", "tone.wav", "alone.wav", *channel, "--seed", FIRST_SEED)
    assert Path("kept").read_bytes() == Path("alone.wav").read_bytes()
    assert np.abs(np.fft.rfft(wavfile.read("kept")[1])).argmax() == 700 / 2
