"""Raw samples of a wrong type are told from those of the right one."""

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.recordings.likely_type import likelier_type
from gnuradio.chanlab.recordings.sample_types import SampleType

from helpers import white_noise

TYPES = {"cf32": "<f4", "cf64": "<f8", "ci32": "<i4", "ci16": "<i2", "ci8": "i1", "cu8": "u1"}
COUNT = 8192
NOISE, TURNS = white_noise(COUNT), np.exp(2j * np.pi * 0.01234 * np.arange(COUNT))
PROBE = np.resize(chanlab.Probe.m_sequence(9, samples_per_chip=2).samples, COUNT)
SYMBOLS = np.sign(NOISE.real) + 1j * np.sign(NOISE.imag)
RECEIVED = {
    "noise": 0.2 * NOISE,
    "weak noise": 0.04 * NOISE,
    "a probe": 0.4 * PROBE * TURNS + 0.02 * NOISE,
    "a tone with DC": 0.3 * TURNS + 0.05 + 0.01 * NOISE,
    "bursts": 0.3 * PROBE * TURNS * (np.arange(COUNT) % 2000 < 300) + 0.03 * NOISE,
}
ODD = {
    "clipped": 3 * NOISE,
    "full scale": TURNS,
    "near full scale": 0.9 * np.exp(1j * np.angle(NOISE)),
    "loud symbols": 0.9 * SYMBOLS + 0.03 * NOISE[::-1],
    "one step of 8 bits": NOISE / 128,
    "12 bits at the top": np.round(200 * NOISE) / 2048,
    "8 bits at the top": (np.round(20 * NOISE) + 0.5 + 0.5j) / 128,
    "no Q": 0.5 * PROBE,
    "chips": SYMBOLS.real + 0j,
    "long chips": np.repeat(SYMBOLS, 8)[:COUNT] / 2,
    "symbols": 0.707 * SYMBOLS,
    "16-QAM": 0.2 * (2 * SYMBOLS + np.roll(SYMBOLS, 99)),
    "silences": 0.3 * NOISE * (np.arange(COUNT) % 1000 < 100),
    "constant": np.full(COUNT, 0.3 + 0.1j),
    "pulses": np.exp(-((np.arange(COUNT) % 100 - 50.0) ** 2) / 20) + 0j,
    "a ramp": np.arange(COUNT) / COUNT + 0j,
}


def stored(samples, name):
    dtype, values = np.dtype(TYPES[name]), samples.astype(complex).view(float)
    if dtype.kind != "f":
        scale, limits = 2.0 ** (8 * dtype.itemsize - 1), np.iinfo(dtype)
        values = np.rint(values * scale + (scale - 0.5) * (dtype.kind == "u"))
        values = np.clip(values, limits.min, limits.max)
    return values.astype(dtype).tobytes()


def verdict(content, stated):
    likely = likelier_type(content, SampleType.named(stated))
    return likely and likely.short_name


@pytest.mark.parametrize("signal", RECEIVED | ODD)
def test_the_right_type_is_never_doubted(signal):
    verdicts = {name: verdict(stored((RECEIVED | ODD)[signal], name), name) for name in TYPES}
    assert verdicts == dict.fromkeys(TYPES)


@pytest.mark.parametrize("signal", RECEIVED)
def test_a_wrong_type_is_named(signal):
    wrong = {
        (true, stated): found
        for true in TYPES
        for stated in TYPES
        if true != stated and (found := verdict(stored(RECEIVED[signal], true), stated)) != true
    }
    assert not wrong


@pytest.mark.parametrize("scale", [1e-25, 1e-6, 3e4, 2e9])
def test_floats_may_have_any_scale(scale):
    assert verdict(stored(scale * NOISE, "cf32"), "cf32") is None


def test_floats_that_a_driver_made_from_integers():
    content = stored(np.round(30 * NOISE) / 32767, "cf32")
    assert (verdict(content, "cf32"), verdict(content, "ci16")) == (None, "cf32")
    assert verdict(np.frombuffer(content, "f4").astype("f8").tobytes(), "cf32") == "cf64"
    assert verdict(stored(np.where(NOISE.real > 0, NOISE, np.nan), "cf32"), "cf32") is None


def test_the_commands_name_it(command, tmp_path):
    (tmp_path / "rx.cf32").write_bytes(stored(RECEIVED["a probe"], "ci16"))
    command("sound", "rx.cf32", "--rate", 1e6, "--degree", 9, "--sps", 2)
    assert "give --format ci16" in command.err
    (tmp_path / "rx.bin").write_bytes(stored(RECEIVED["noise"], "cu8"))
    assert command("sound", "rx.bin", "--rate", 1e6, "--degree", 9) == 2
    assert "look like cu8" in command.err
