"""Readers, on files that other software wrote."""

import json
import wave

import numpy as np
import pmt
import pytest
import sigmf
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.recordings.iq_input import open_recording
from gnuradio.chanlab.recordings.iq_output import create_recording
from scipy.io import wavfile

from helpers import error_db, shared, white_noise

SIGNAL = (0.2 * white_noise(3000)).astype(np.complex64)


def write_sigmf(folder, values, datatype, captures=({},), **fields):
    values.tofile(folder / "a.sigmf-data")
    fields = {"datatype": datatype, "sample_rate": 1e6, "version": "1.0.0", **fields}
    core = lambda keys: {f"core:{name}": value for name, value in keys.items()}  # noqa: E731
    meta = {
        "global": core(fields),
        "captures": [core({"sample_start": 0, **capture}) for capture in captures],
        "annotations": [],
    }
    (folder / "a.sigmf-meta").write_text(json.dumps(meta))
    return folder / "a.sigmf-meta"


def stored_as(dtype):
    dtype, values = np.dtype(dtype), SIGNAL.view(np.float32).astype(float)
    if dtype.kind != "f":
        scale = 2.0 ** (8 * dtype.itemsize - 1)
        values = np.rint(values * scale + (scale - 0.5) * (dtype.kind == "u"))
    return values.astype(dtype)


@pytest.mark.parametrize("order", ["le", "be"])
@pytest.mark.parametrize("kind", ["f32", "f64", "i32", "i16", "u32", "u16", "i8", "u8"])
def test_every_complex_sigmf_type(tmp_path, kind, order):
    size = int(kind[1:]) // 8
    values = stored_as(f"{'<' if order == 'le' else '>'}{kind[0]}{size}")
    recording = open_recording(write_sigmf(tmp_path, values, f"c{kind}" + f"_{order}" * (size > 1)))
    assert recording.sample_rate_hz == 1e6
    assert error_db(recording.read()[0], SIGNAL) < (-35 if size == 1 else -80)


@pytest.mark.parametrize(
    ("name", "dtype"),
    [("a.cfile", "f4"), ("a.FC32", "f4"), ("a.cs16", "i2"), ("a.sc8", "i1"), ("a.cu8", "u1")],
)
def test_raw_files_by_extension(tmp_path, name, dtype):
    stored_as(dtype).tofile(tmp_path / name)
    assert error_db(open_recording(tmp_path / name).read()[0], SIGNAL) < -35


def test_an_unknown_extension_is_guessed_only_for_floats(tmp_path):
    SIGNAL.tofile(tmp_path / "a.dat")
    assert open_recording(tmp_path / "a.dat").warnings()[0].code == "cf32_assumed"
    stored_as("i2").tofile(tmp_path / "a.dat")
    with pytest.raises(chanlab.InputError, match="give sample_format"):
        open_recording(tmp_path / "a.dat")
    assert error_db(open_recording(tmp_path / "a.dat", "ci16").read()[0], SIGNAL) < -80


@pytest.mark.parametrize("compression", [None, "gz", "xz", "zip"])
def test_archives_of_the_sigmf_package(tmp_path, compression):
    source = sigmf.fromfile(write_sigmf(tmp_path, SIGNAL, "cf32_le", num_channels=2))
    archive = source.archive(str(tmp_path / "b"), compression=compression)
    assert np.array_equal(open_recording(archive).read(), SIGNAL.reshape(-1, 2).T)


@pytest.mark.parametrize("name", ["b.sigmf", "b.sigmf-meta"])
def test_the_sigmf_package_reads_what_we_write(tmp_path, name):
    with create_recording(tmp_path / name, description="", sample_rate_hz=5e6) as writer:
        writer.write(SIGNAL)
    assert np.array_equal(sigmf.fromfile(tmp_path / name).read_samples(), SIGNAL)


def test_damage_is_reported_and_survived(tmp_path):
    damaged = SIGNAL.copy()
    damaged[[5, 9]] = np.nan, np.inf
    (tmp_path / "a.cf32").write_bytes(damaged.tobytes()[:-3])
    recording = open_recording(tmp_path / "a.cf32")
    assert np.array_equal(recording.read()[0], np.where(np.isfinite(damaged), SIGNAL, 0)[:-1])
    truncated, invalid = map(str, recording.warnings())
    assert "truncated" in truncated and "2 NaN" in invalid


def test_other_peoples_sigmf():
    folder = shared("recordings/sigmf")
    valid = open_recording(folder / "freedv_1600_8k.sigmf-meta")
    assert (len(valid), valid.sample_rate_hz) == (24_000, 8000)
    real = open_recording(folder / "sample.sigmf-data")
    assert (real.read().shape, real.sample_rate_hz) == ((1, 16), None)
    with pytest.raises(chanlab.InputError, match=r"data file.*missing"):
        open_recording(folder / "772850KHz_3840KSPS_low_gain.sigmf-meta")


@pytest.mark.parametrize("dtype", ["u1", "i2", "i4", "f4"])
def test_stereo_wav(tmp_path, dtype):
    wavfile.write(tmp_path / "a.wav", 48_000, stored_as(dtype).reshape(-1, 2))
    recording = open_recording(tmp_path / "a.wav")
    assert recording.sample_rate_hz == 48_000
    assert error_db(recording.read()[0], SIGNAL) < -35


def test_24_bit_wav_cut_short(tmp_path):
    with wave.open(str(tmp_path / "a.wav"), "wb") as file:
        file.setparams((2, 3, 96_000, 0, "NONE", ""))
        file.writeframes(stored_as("<i4").view(np.uint8).reshape(-1, 4)[:, 1:].tobytes())
    (tmp_path / "a.wav").write_bytes((tmp_path / "a.wav").read_bytes()[:-4])
    recording = open_recording(tmp_path / "a.wav")
    assert error_db(recording.read()[0], SIGNAL[:-1]) < -100
    assert recording.warnings()[-1].code == "truncated_sample"


@pytest.mark.parametrize("detached", [False, True])
def test_gnu_radio_file_meta(tmp_path, detached):
    time = pmt.make_tuple(pmt.from_uint64(0), pmt.from_double((1700 + 55) / 1e6))
    tag = gr.python_to_tag((1700, pmt.intern("rx_time"), time, pmt.PMT_F))
    sink = blocks.file_meta_sink(
        8,
        str(tmp_path / "a.bin"),
        1e6,
        1,
        blocks.GR_FILE_FLOAT,
        True,
        1000,
        pmt.make_dict(),
        detached,
    )
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(SIGNAL, tags=[tag]), sink)
    graph.run()
    sink.close()
    recording = open_recording(tmp_path / "a.bin")
    assert np.array_equal(recording.read()[0], SIGNAL)
    assert (recording.sample_rate_hz, recording.losses()) == (1e6, {"gaps": 1, "lost_samples": 55})


def test_sigmf_captures_with_headers_and_lost_samples(tmp_path):
    content = np.r_[np.zeros(2), SIGNAL[:100], np.zeros(1), SIGNAL[100:]].astype(np.complex64)
    captures = (
        {"header_bytes": 16, "global_index": 1000},
        {"sample_start": 100, "header_bytes": 8, "global_index": 1142},
    )
    recording = open_recording(write_sigmf(tmp_path, content, "cf32_le", captures))
    assert np.array_equal(recording.read()[0], SIGNAL)
    assert recording.losses()["lost_samples"] == 42
