"""Recordings with headers of their own, built here from each format's description."""

import json
import struct
import tempfile
import zlib
from pathlib import Path

import numpy as np
import pytest
import sigmf
from gnuradio import chanlab
from gnuradio.chanlab.recordings.iq_input import open_recording
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from helpers import error_db, white_noise

SIGNAL = (0.2 * white_noise(3000)).astype(np.complex64)
WIRE = "--profile", "AWGN", "--seed", 1


def pairs(samples, bits, dtype):
    return np.rint(np.c_[samples.real, samples.imag] * 2.0 ** (bits - 1)).astype(dtype)


def opened(content, name="capture.dat", piece=700):
    """Its samples, read in several pieces, and the recording."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        if isinstance(content, bytes):
            path.write_bytes(content)
        else:
            with path.open("wb") as file:
                np.save(file, content)
        recording = open_recording(path)
        return np.hstack([chunk.samples for chunk in recording.chunks(piece)]), recording


@given(
    st.integers(1, 8),
    st.integers(9, 2000),
    st.sampled_from(["<c8", ">c8", "<c16", ">c16"]),
    st.sampled_from("CF"),
    st.booleans(),
)
def test_any_complex_array_comes_back(channels, count, dtype, order, transposed):
    rows = white_noise((channels, count)).astype(np.complex64)
    samples, recording = opened(np.array(rows.T if transposed else rows, dtype, order=order))
    assert np.array_equal(samples, rows) and not recording.warnings()


@pytest.mark.parametrize(
    "array",
    [
        pairs(SIGNAL, 16, "i2"),
        pairs(SIGNAL, 16, ">i2").T.copy(),
        pairs(SIGNAL, 16, "i2").view([("re", "i2"), ("im", "i2")]),
        np.c_[SIGNAL.real, SIGNAL.imag].astype("f2"),
    ],
)
def test_arrays_of_i_and_q(array):
    assert error_db(opened(array)[0], SIGNAL) < -60


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (white_noise((40, 50)), "analyze"),
        (np.array(["a", "b"]), "type"),
        (np.zeros(0), "no samples"),
    ],
)
def test_other_arrays_are_refused(array, message):
    with pytest.raises(chanlab.InputError, match=message):
        opened(array)


def test_content_counts_for_more_than_the_name(tmp_path):
    assert np.array_equal(opened(SIGNAL, "a.cf32")[0][0], SIGNAL)
    for name in ("a.npy", "a.sdriq"):  # as the first release wrote them
        assert np.array_equal(opened(SIGNAL.tobytes(), name)[0][0], SIGNAL)
    savemat(tmp_path / "m", {"x": SIGNAL}, appendmat=False)
    np.savetxt(tmp_path / "t", pairs(SIGNAL, 16, "i2"), "%d", ",")
    for name, message in (("m", "MATLAB"), ("t", "text")):
        with pytest.raises(chanlab.InputError, match=message):
            opened((tmp_path / name).read_bytes(), "a.ci16")


def test_a_probe_of_real_chips(tmp_path):
    from scipy.signal import max_len_seq

    bits = max_len_seq(5)[0].astype(int)
    np.save(tmp_path / "p.npy", 2 * bits - 1)
    assert np.array_equal(chanlab.load_probe(tmp_path / "p.npy").samples, 2 * bits - 1)
    np.save(tmp_path / "p.npy", bits)
    with pytest.raises(chanlab.InputError, match="zeros and ones"):
        chanlab.load_probe(tmp_path / "p.npy")


def test_numpy_reads_what_we_write(command):
    np.save("in.npy", SIGNAL)
    for options, expected in (
        ((), SIGNAL),
        (("--out-format", "cf64"), SIGNAL.astype(complex)),
        (("--out-format", "ci16"), pairs(SIGNAL, 16, "i2")),
    ):
        command.json("emulate", "in.npy", "out.npy", "--rate", 1e6, *WIRE, *options)
        out = np.load("out.npy")
        assert out.dtype == expected.dtype and error_db(out, expected) < -80
    command.json("probe", "two.npy", "--degree", 5, "--transmitters", 2)
    assert np.array_equal(np.load("two.npy")[0], chanlab.Probe.m_sequence(5).samples)


def sdriq(bits, rate=2_000_000, frequency=433_920_000, stamp=1_700_000_000_500):
    header = struct.pack("<IQQII", rate, frequency, stamp, bits, 0)
    samples = pairs(SIGNAL, bits, "<i2" if bits == 16 else "<i4")
    return header + struct.pack("<I", zlib.crc32(header)) + samples.tobytes()


@given(
    st.sampled_from([16, 24]),
    st.integers(1000, 2**32 - 1),
    st.integers(1, 10**11),
    st.sampled_from([1_700_000_000, 1_700_000_000_000]),
)
def test_sdrangel(bits, rate, frequency, stamp):
    samples, recording = opened(sdriq(bits, rate, frequency, stamp))
    assert error_db(samples, SIGNAL) < -6 * bits + 20
    assert (recording.sample_rate_hz, recording.frequency_hz) == (rate, frequency)
    assert recording.start_utc == "2023-11-14T22:13:20.000Z"


@pytest.mark.parametrize("bits", [16, 24])
def test_sdrangels_files_pass_through(command, bits):
    Path("in.sdriq").write_bytes(sdriq(bits, stamp=0))
    assert not command.json("emulate", "in.sdriq", "out.sdriq", *WIRE)["warnings"]
    assert Path("out.sdriq").read_bytes()[:32] == sdriq(bits, stamp=0)[:32]
    assert error_db(open_recording("out.sdriq").read(), SIGNAL) < -75
    with pytest.raises(chanlab.InputError, match="header is damaged"):
        opened(sdriq(bits)[1:], "a.sdriq")


def chunk(name, content, size=None):
    size = len(content) if size is None else size
    return name + struct.pack("<I", size) + content + b"\0" * (len(content) % 2)


def wav(*chunks, mark=b"RIFF"):
    layout = chunk(b"fmt ", struct.pack("<HHIIHH", 1, 2, 12000, 48000, 4, 16))
    return chunk(mark, b"WAVE" + layout + b"".join(chunks))


PCM = pairs(SIGNAL, 16, "<i2").tobytes()
TAGS = chunk(b"LIST", b"INFOISFT\3\0\0\0ab\0")


@given(st.integers(1, 1500), st.binary(max_size=11), st.sampled_from([b"", TAGS]))
def test_a_wav_in_many_chunks(frames, stamp, tags):
    parts = [PCM[start : start + 4 * frames] for start in range(0, len(PCM), 4 * frames)]
    samples, recording = opened(
        wav(*(chunk(b"kiwi", stamp) + chunk(b"data", p) for p in parts), tags)
    )
    assert error_db(samples, SIGNAL) < -80 and not recording.warnings()


@given(st.integers(0, 2999))
def test_a_wav_whose_length_was_never_updated(frames):
    samples, recording = opened(wav(chunk(b"data", PCM, 4 * frames)))
    assert error_db(samples, SIGNAL) < -80 and recording.warnings()[0].code == "wav_header_short"


@pytest.mark.parametrize(
    "content",
    [
        wav(chunk(b"data", PCM), TAGS),
        wav(chunk(b"data", PCM)) + b"TAG".ljust(128),
        wav(chunk(b"data", PCM, 2**32 - 1)),
        wav(
            chunk(b"ds64", struct.pack("<QQQI", 0, len(PCM), 3000, 0)),
            chunk(b"data", PCM, 2**32 - 1),
            TAGS,
            mark=b"RF64",
        ),
    ],
    ids=["list", "id3", "stream", "rf64"],
)
def test_what_follows_a_wavs_samples_is_no_sample(content):
    samples, recording = opened(content)
    assert error_db(samples, SIGNAL) < -80 and not recording.warnings()


def test_two_wav_files_in_one_are_told_of():
    samples, recording = opened(2 * wav(chunk(b"data", PCM)))
    assert samples.shape == (1, 3000) and recording.warnings()[0].code == "second_wav_left_out"


def write_captures(captures, annotations=(), **fields):
    core = lambda keys: {k if ":" in k else f"core:{k}": v for k, v in keys.items()}  # noqa: E731
    SIGNAL.tofile("in.sigmf-data")
    metadata = {
        "global": core({"datatype": "cf32_le", "sample_rate": 1e3, "version": "1.0.0", **fields}),
        "captures": [core(each) for each in captures],
        "annotations": [core(each) for each in annotations],
    }
    Path("in.sigmf-meta").write_text(json.dumps(metadata))
    return metadata


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"global_index": 1042}, "42 samples lost"),
        ({"frequency": 915.001e6}, "from 915 MHz to 915.001 MHz at sample 1000"),
        ({"datetime": "2026-01-01T00:00:03.000Z"}, "1 break"),
        ({"datetime": "2026-01-01T00:00:01.001Z", "frequency": 915e6}, None),
    ],
)
def test_what_changes_between_captures_is_told(command, second, message):
    first = {"sample_start": 0, "frequency": 915e6, "datetime": "2026-01-01T00:00:00.000Z"}
    write_captures([first, {"sample_start": 1000, **second}])
    warnings = open_recording("in.sigmf-meta").warnings()
    assert [message in str(each) for each in warnings] == [True] * bool(message)


def test_captures_and_annotations_pass_through_emulate(command):
    given = write_captures(
        [{"sample_start": 500, "frequency": 1e9}, {"sample_start": 1500, "global_index": 1600}],
        [{"sample_start": 505, "sample_count": 100, "label": "packet", "lab:crc": True}],
        offset=500,
        license="https://example.org/licence",
        extensions=[{"name": "lab", "version": "1.0.0", "optional": True}],
    )
    assert list(open_recording("in.sigmf-meta").gaps()) == [(1000, 100)]
    command.json("emulate", "in.sigmf-meta", "out.sigmf-meta", *WIRE)
    out = json.loads(Path("out.sigmf-meta").read_text())
    assert (out["captures"], out["annotations"]) == (given["captures"], given["annotations"])
    assert (out["global"]["core:offset"], len(out["global"]["core:extensions"])) == (500, 2)
    sigmf.fromfile("out.sigmf-meta").validate()
    warnings = command.json("emulate", "in.sigmf-meta", "out.cf32", *WIRE)["warnings"]
    assert any("annotations" in each for each in warnings)


def test_the_output_format(command):
    sent = pairs(SIGNAL, 8, "i1")
    sent.tofile("in.bin")

    def emulate(output, *options):
        return command(
            "emulate", "in.bin", output, "--format", "ci8", "--rate", 2e6, *WIRE, *options
        )

    assert emulate("out.bin") == 0 and "--out-format ci8" in command.err
    assert error_db(np.fromfile("out.bin", "c8"), SIGNAL) < -35
    assert emulate("out.cf32") == 0 and not command.err
    assert emulate("out.bin", "--out-format", "ci8") == 0 and not command.err
    assert Path("out.bin").read_bytes() == sent.tobytes()
    clipped = np.count_nonzero(np.abs(10 * sent.astype(int)) > 127)
    assert emulate("out.bin", "--out-format", "ci8", "--headroom", -20) == 0
    assert f"{clipped} values were clipped" in command.err
    assert emulate("out.bin", "--out-format", "ci8", "--headroom", 20) == 0
    assert "16 dB over the noise of rounding" in command.err  # 2.56 steps squared, over a sixth
    for output, sample_format in (("out.cf32", "ci8"), ("o.bin", "ri16"), ("zmq:2000", "ci8")):
        assert emulate(output, "--out-format", sample_format) == 2
