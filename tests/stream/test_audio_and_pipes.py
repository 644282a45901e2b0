"""`emulate` on real audio, on bursts, and between other programs."""

import json
import os
import re
import select
import signal
import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.recordings.analytic import AnalyticSignal
from scipy.io import wavfile
from scipy.signal import hilbert, welch

from helpers import BIN, db, error_db, power, wait_until, white_noise

WIRE = ("--profile", "AWGN")
AUDIO_PIPE = ("emulate", "-", "-", "--format", "ri16", "--rate", 8000)


def tone(count, rate_hz=8000, level=0.3):
    return level * np.cos(2 * np.pi * 1500 / rate_hz * np.arange(count))


def voice_band(count, rate_hz=8000):
    frequencies = np.fft.rfftfreq(count, 1 / rate_hz)
    spectrum = white_noise(len(frequencies)) * (frequencies > 200) * (frequencies < 3000)
    audio = np.fft.irfft(spectrum, count)
    return 0.1 * audio / audio.std()


def as_ri16(audio):
    return np.rint(32767 * audio).astype("<i2")


def snr_db_of_tone(output, rate_hz, bandwidth_hz=3000):
    """From its spectrum alone, as a receiver would measure it."""
    frequencies, density = welch(
        output,
        rate_hz,
        "blackmanharris",
        rate_hz // 8,
        detrend=False,
        return_onesided=np.isrealobj(output),
    )
    near = np.abs(frequencies - 1500) < 50
    floor = density[(frequencies > 300) & (frequencies < 3300) & ~near].mean()
    return db((density[near] - floor).sum() * 8 / (floor * bandwidth_hz))


def start(*arguments, **options):
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | options
    return subprocess.Popen([BIN / "chanlab", *map(str, arguments)], **streams)


def piped(content, *arguments, status=0):
    process = start(*arguments)
    out, err = process.communicate(bytes(content), timeout=60)
    assert process.returncode == status, err
    return out, err.decode()


@pytest.mark.parametrize("rate_hz", [8000, 11_025, 48_000])
def test_the_analytic_signal_is_scipys_however_it_is_cut(rate_hz):
    audio, stage = voice_band(60_000, rate_hz), AnalyticSignal(rate_hz, 1)
    pieces = [stage.push(piece[None]) for piece in np.split(audio, [1, 50, 50, 700, 40_000])]
    (output,) = np.concatenate([*pieces, stage.finish()], axis=1)
    assert np.array_equal(output.real, audio.astype(np.float32))
    assert error_db(output[1000:-1000], hilbert(audio)[1000:-1000]) < -65


def test_audio_fades_as_its_analytic_signal(command):
    audio, scenario = voice_band(80_000), chanlab.Scenario.from_profile("CCIR_poor")
    wavfile.write("in.wav", 8000, audio.astype(np.float32))
    expected = chanlab.Emulator(scenario, 8000, 3).process(hilbert(audio))[1011:-1000]
    line = "--profile", "CCIR_poor", "--seed", 3
    result = command.json("emulate", "in.wav", "out.wav", *line)
    output = wavfile.read("out.wav")[1] * 10 ** (result["headroom_db"] / 20)
    assert len(output) == len(audio) and error_db(output[1000:-1011], expected.real) < -60
    assert command.json("emulate", "in.wav", "out.cf32", *line)["headroom_db"] == 0
    assert error_db(np.fromfile("out.cf32", np.complex64)[1000:-1011], expected) < -60


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_a_wav_file_comes_out_of_a_wire_as_it_went_in(command, width):
    values = np.rint(tone(1001) * 2 ** (8 * width - 1) + 128 * (width == 1)).astype("<i4")
    values &= ~0xFF if width == 4 else ~0  # samples are floats on their way
    with wave.open("in.wav", "wb") as file:
        file.setparams((1, width, 11_025, 0, "NONE", ""))
        file.writeframes(values.view(np.uint8).reshape(-1, 4)[:, :width].tobytes())
    assert not command.json("emulate", "in.wav", "out.wav", *WIRE)["warnings"]
    with wave.open("in.wav") as sent, wave.open("out.wav") as got:
        assert got.getparams() == sent.getparams()
        assert got.readframes(2000) == sent.readframes(2000)


@pytest.mark.parametrize(
    ("source", "options", "output", "kind"),
    [
        ("in.ri16", "", "out.raw", "<i2"),
        ("in.raw", "--format ri16", "out.rf32", "<f4"),
        ("in.rf32", "", "out.bin", "<f4"),
        ("in.rf32", "", "out.ri16", "<i2"),
        ("in.ri16", "", "out.sigmf-data", "<i2"),
    ],
)
def test_raw_audio_keeps_its_form_unless_the_name_gives_one(command, source, options, output, kind):
    audio = tone(1000)
    (audio.astype("<f4") if source.endswith("f32") else as_ri16(audio)).tofile(source)
    command.json("emulate", source, output, *options.split(), "--rate", 8000, *WIRE)
    assert error_db(np.fromfile(output, kind) / (32768 if kind == "<i2" else 1), audio) < -75


@pytest.mark.parametrize(
    ("rate_hz", "output", "options", "bandwidth_hz"),
    [
        (8000, "out.wav", "", 3000),
        (48_000, "out.wav", "", 3000),
        (8000, "out.wav", "--snr-bandwidth 2500", 2500),
        (8000, "out.wav", "--signal-power 0.045", 3000),
        (8000, "out.cf32", "", 3000),
    ],
)
def test_the_snr_of_audio_is_in_3_khz_while_keyed(command, rate_hz, output, options, bandwidth_hz):
    """Twenty seconds of 3 kHz give the noise within 0.06 dB."""
    count = 20 * rate_hz
    wavfile.write("in.wav", rate_hz, as_ri16(np.pad(tone(count, rate_hz), (0, count))))
    result = command.json(
        "emulate", "in.wav", output, *WIRE, "--snr", 3, "--seed", 1, *options.split()
    )
    got = wavfile.read(output)[1] / 32768 if output == "out.wav" else np.fromfile(output, "c8")
    assert snr_db_of_tone(got[:count], rate_hz, bandwidth_hz) == pytest.approx(3, abs=0.15)
    assert result["signal_power"] == pytest.approx(0.045, rel=0.005)
    assert result["snr_bandwidth_hz"] == bandwidth_hz


@pytest.mark.parametrize("options", ["--profile CCIR_poor", "--profile AWGN --snr -15"])
@pytest.mark.parametrize("through_pipe", [False, True])
def test_loud_audio_is_lowered_and_does_not_clip(command, options, through_pipe):
    sent, options = as_ri16(tone(2_000_000, level=1)), (*options.split(), "--seed", 1)
    if through_pipe:
        out, said = piped(sent, *AUDIO_PIPE, *options)
    else:
        sent.tofile("in.ri16")
        assert command("emulate", "in.ri16", "out.ri16", "--rate", 8000, *options) == 0
        out, said = Path("out.ri16").read_bytes(), command.err
    sizes = np.abs(np.frombuffer(out, "<i2") / 32768)
    assert np.mean(sizes > 0.999) < 1e-5 and sizes.max() > 0.5
    assert said.count("the output is lowered by") == 1


def test_a_headroom_that_is_given_holds_and_clipping_is_told(command):
    wavfile.write("in.wav", 8000, as_ri16(tone(8000, level=1)))
    result = command.json("emulate", "in.wav", "out.wav", *WIRE, "--snr", 0, "--headroom", 0)
    assert result["clipped_values"] > 1000 and "clipped" in command.err


def test_a_bursty_file_is_told_of_or_measured_while_keyed(command):
    keyed = np.arange(400_000) // 777 % 4 == 1
    sent = (12 * keyed * white_noise(len(keyed))).astype(np.complex64)
    sent.tofile("in.cf32")
    line = "emulate", "in.cf32", "out.cf32", "--rate", 1e6, *WIRE, "--snr", 10, "--seed", 1
    for options, reference, warns in (
        ("", power(sent), True),
        ("--signal-power keyed", power(sent[keyed]), False),
        ("--signal-power 5", 5, False),
    ):
        result = command.json(*line, *options.split())
        assert result["signal_power"] == pytest.approx(reference, rel=0.005)
        noise = np.fromfile("out.cf32", np.complex64) - sent
        assert db(reference / power(noise)) == pytest.approx(10, abs=0.05)
        assert ("6.0 dB higher; give --signal-power keyed" in command.err) == warns
    white_noise(10_000).astype(np.complex64).tofile("in.cf32")
    assert not command.json(*line)["warnings"]
    np.tile([1] + [0] * 499, 100).astype(np.complex64).tofile("in.cf32")
    assert command.json(*line, "--signal-power", "keyed")["warning_codes"][0] == "rough_power"


@pytest.mark.parametrize(
    "sample_format", ["cf32", "cf64", "ci32", "ci16", "ci8", "cu8", "ri16", "rf32"]
)
def test_a_pipe_gives_what_a_file_gives(command, sample_format):
    chanlab.Scenario(paths=[{"delay_s": 3e-4}], max_doppler_hz=3, gain_db=-10).save("s.yaml")
    kind = sample_format[1] + str(int(sample_format[2:]) // 8)
    scale = 1 if kind[0] == "f" else 2 ** (int(sample_format[2:]) - 1)
    sent = (scale * (voice_band(100_000) + (kind[0] == "u"))).astype(kind)
    sent.tofile(f"in.{sample_format}")
    options = "--scenario", "s.yaml", "--rate", 8000, "--seed", 1, "--headroom", 3
    command.json("emulate", f"in.{sample_format}", f"out.{sample_format}", *options)
    out, said = piped(sent, "emulate", "-", "-", "--format", sample_format, *options, "--json")
    expected = np.fromfile(f"out.{sample_format}", kind).astype(float)
    assert error_db(np.frombuffer(out, kind), expected) < -60
    assert json.loads(said[said.index("{") :])["samples"] == len(sent) // (
        2 if sample_format[0] == "c" else 1
    )


def test_a_pipe_settles_within_a_second_and_says_so():
    sent = as_ri16(np.pad(tone(200_000, level=0.02), (20_000, 0)))
    out, said = piped(sent, *AUDIO_PIPE, *WIRE, "--snr", 3, "--seed", 1)
    assert snr_db_of_tone(np.frombuffer(out, "<i2")[28_000:] / 32768, 8000) == pytest.approx(
        3, abs=0.15
    )
    told = re.search("standard input has a power of (.*) while keyed", said)[1]
    assert float(told) == pytest.approx(2e-4, rel=0.005)


def test_a_stream_that_changes_its_level_or_stays_silent_is_told_of():
    louder = as_ri16(np.append(tone(10_000, level=0.1), tone(90_000)))
    assert "dB higher than its level" in piped(louder, *AUDIO_PIPE, *WIRE, "--snr", 3)[1]
    assert "was silent" in piped(bytes(9000), *AUDIO_PIPE, *WIRE, "--snr", 3)[1]


def test_a_pipe_holds_little_back_and_takes_split_samples():
    sent, got = as_ri16(tone(2000)).tobytes(), b""
    with start(*AUDIO_PIPE, *WIRE) as process:
        for end in range(401, len(sent), 401):
            os.write(process.stdin.fileno(), sent[end - 401 : end])
            while len(got) < end - 2 * 100:  # 12.5 ms
                assert select.select([process.stdout], [], [], 30)[0]
                got += os.read(process.stdout.fileno(), 9999)
        rest, said = process.communicate()
    assert got + rest == sent[: end - 1] and b"truncated" in said


@pytest.mark.parametrize(
    "line",
    ["emulate - - --format ci16 --rate 1e6 --profile AWGN", "probe - --degree 9 --periods 1e6"],
)
def test_a_closed_pipe_ends_it_quietly(line):
    with Path("/dev/zero").open("rb") as zeros, start(*line.split(), stdin=zeros) as process:
        assert len(process.stdout.read(100_000)) == 100_000
        process.stdout.close()
        assert process.wait(30) == 0 and not process.stderr.read()


def test_ctrl_c_keeps_the_file_and_leaves_a_full_pipe(tmp_path):
    line = "--format", "ri16", "--rate", 8000, *WIRE
    with start("emulate", "-", tmp_path / "out.wav", *line) as process:
        process.stdin.write(as_ri16(tone(80_000)).tobytes())
        process.stdin.flush()
        wait_until(lambda: any(file.stat().st_size > 150_000 for file in tmp_path.iterdir()))
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0
    assert len(wavfile.read(tmp_path / "out.wav")[1]) > 75_000
    with (
        Path("/dev/zero").open("rb") as zeros,
        start("emulate", "-", "-", *line, stdin=zeros) as process,
    ):
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0


@pytest.mark.parametrize(
    ("content", "line", "message"),
    [
        (b"RIFF\0\0\0\0WAVEfmt ", "- out.raw --format ri16 --rate 8000", "holds a WAV file"),
        (as_ri16(tone(999)).tobytes(), "- out.raw --rate 8000", "give --format"),
        (b"", "- out.raw --format ri16 --rate 8000", "held no samples"),
        (b"1234", "- out.raw --format ri16", "give --rate"),
        (b"1234", "- out.wav --format ci16 --rate 8000", "for mono audio"),
        (b"1234", "- out.wav --format ri16 --rate 8000.5", "cannot state a rate"),
        (b"1234", "- - --format ri16 --rate 8000 --snr-bandwidth 3000", "give --snr too"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, line, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out, said = piped(content, "emulate", *line.split(), *WIRE, status=2)
    assert message in said and not out and not list(tmp_path.iterdir())


def test_the_file_on_standard_input_is_not_replaced(tmp_path):
    (file := tmp_path / "a.ri16").write_bytes(b"1234")
    with file.open("rb") as source:
        process = start(
            "emulate", "-", file, "--format", "ri16", "--rate", 8000, *WIRE, stdin=source
        )
        assert b"is the input" in process.communicate()[1]
    assert file.read_bytes() == b"1234"
