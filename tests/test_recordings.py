"""Readers, on files that other software wrote."""

import json

import numpy as np
import pytest
import sigmf
from gnuradio import chanlab
from gnuradio.chanlab.formats.iq_input import open_recording
from gnuradio.chanlab.formats.iq_output import create_recording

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
    assert "cf32" in open_recording(tmp_path / "a.dat").warnings()[0]
    stored_as("i2").tofile(tmp_path / "a.dat")
    with pytest.raises(chanlab.InputError, match="--format"):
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
    truncated, invalid = recording.warnings()
    assert "truncated" in truncated and "2 NaN" in invalid


def test_other_peoples_sigmf():
    folder = shared("recordings/sigmf")
    valid = open_recording(folder / "freedv_1600_8k.sigmf-meta")
    assert (len(valid), valid.sample_rate_hz) == (24_000, 8000)
    real = open_recording(folder / "sample.sigmf-data")
    assert (real.read().shape, real.sample_rate_hz) == ((1, 16), None)
    with pytest.raises(chanlab.InputError, match=r"data file.*missing"):
        open_recording(folder / "772850KHz_3840KSPS_low_gain.sigmf-meta")
