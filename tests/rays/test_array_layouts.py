"""Sionna's and QuaDRiGa's arrays, in each of their shapes."""

import os
import threading

import numpy as np
import pytest
from gnuradio.chanlab import InputError
from gnuradio.chanlab.scenario.sources.imported import Imported
from scipy.io import savemat

RNG = np.random.default_rng(1)
# [rx_antenna, tx_antenna, path, time]
GAINS = RNG.normal(size=(2, 3, 4, 5)) + 1j * RNG.normal(size=(2, 3, 4, 5))
DELAYS = RNG.uniform(0, 1e-6, GAINS.shape)
A, TAU = GAINS[None, :, None], DELAYS[None, :, None]
FIXED, MOVING, OF_EACH_LINK = DELAYS[:1, :1, :, :1], DELAYS[:1, :1], DELAYS[..., :1]
SHARED_TAU = FIXED[..., 0]


@pytest.fixture
def read(tmp_path):
    def saved_and_read(arrays, **keys):
        file = tmp_path / f"{len(list(tmp_path.iterdir()))}.npz"
        np.savez(file, **arrays)
        return Imported(file=file, **{"interval_s": 1e-3} | keys).snapshots()

    return saved_and_read


def assert_holds(snapshots, gains, delays):
    np.testing.assert_array_equal(snapshots.gains, gains)
    assert snapshots.gains.shape == gains.shape and snapshots.delays_s.shape == delays.shape
    np.testing.assert_array_equal(snapshots.delays_s, delays)


@pytest.mark.parametrize("as_pair", [False, True])
@pytest.mark.parametrize("in_batch", [False, True])
@pytest.mark.parametrize(
    ("tau", "delays"),
    [(SHARED_TAU, FIXED), (TAU[..., 0], OF_EACH_LINK), (MOVING, MOVING), (TAU, DELAYS)],
)
def test_sionnas_layouts(read, tau, delays, in_batch, as_pair):
    a, tau = (A[None], tau[None]) if in_batch else (A, tau)
    snapshots = read({"a": (a.real, a.imag) if as_pair else a, "tau": tau})
    assert_holds(snapshots, GAINS, delays)
    assert not snapshots.warnings


def test_gains_without_time_may_lack_the_carriers_phase(read):
    arrays = {"a": (A[..., 0].real, A[..., 0].imag), "tau": SHARED_TAU}
    snapshots = read(arrays, interval_s=None)
    assert_holds(snapshots, GAINS[..., :1], FIXED)
    assert snapshots.interval_s is None and snapshots.warnings[0].code == "sionna_without_time"
    axes = ["re_im", "receiver", "rx_antenna", "transmitter", "tx_antenna", "path"]
    assert not read(arrays, axes=axes).warnings


def test_one_link_is_chosen(read):
    a, tau = np.ones((2, 3, 2, 4, 3, 4, 5), complex), np.zeros((2, 3, 4, 4))
    a[1, 2, :, 3], tau[1, 2, 3] = GAINS, FIXED.ravel()
    arrays, keys = {"a": a, "tau": tau}, {"batch": 1, "receiver": 2, "transmitter": 3}
    assert_holds(read(arrays, **keys, tx_antennas=[2, 0]), GAINS[:, [2, 0]], FIXED)
    for name in keys:
        with pytest.raises(InputError, match=rf"\(2, 3, 2, 4, 3, 4, 5\).*giving {name}"):
            read(arrays, **keys | {name: None})
    for name, value in {"receiver": 3, "rx_antennas": [2], "channel": 1}.items():
        with pytest.raises(InputError, match=f"{name} (is|has) ., but"):
            read(arrays, **keys | {name: value})


def test_a_large_array_needs_its_antennas_chosen(read):
    arrays = {"a": np.ones((1, 1, 1, 64, 4, 5), complex), "tau": SHARED_TAU}
    with pytest.raises(InputError, match="length 64; choose up to 8, as in tx_antennas"):
        read(arrays)
    assert read(arrays, tx_antennas=[0, 63]).gains.shape == (1, 2, 4, 5)


def test_stacked_traces_follow_each_other(read):
    arrays = {"a": [A, 2 * A], "tau": [SHARED_TAU, 2 * SHARED_TAU]}
    with pytest.raises(InputError, match=r"axes: \[trace, receiver, "):
        read(arrays)
    axes = ["trace", "receiver", "rx_antenna", "transmitter", "tx_antenna", "path", "time"]
    delays = np.concatenate([FIXED, 2 * FIXED], axis=3).repeat(5, axis=3)
    assert_holds(read(arrays, axes=axes), np.concatenate([GAINS, 2 * GAINS], axis=3), delays)


@pytest.mark.parametrize(
    ("a", "gains"),
    [
        (GAINS[0, 0], GAINS[:1, :1]),
        (GAINS, GAINS),
        (GAINS[0, 0, :, 0], GAINS[:1, :1, :, :1]),
    ],
)
def test_squeezed_arrays_with_one_reading(read, a, gains):
    assert_holds(read({"a": a, "tau": FIXED.ravel()}), gains, FIXED)


@pytest.mark.parametrize(
    ("a", "tau", "axes", "gains", "delays"),
    [
        (GAINS[0, 0, :, :4], FIXED.ravel(), "path time", GAINS[:1, :1, :, :4], FIXED),
        (GAINS[0, 0].T, FIXED.ravel(), "time path", GAINS[:1, :1], FIXED),
        (GAINS[0], FIXED.ravel(), "tx_antenna path time", GAINS[:1], FIXED),
        (GAINS[0, 0], MOVING[0, 0], "path time", GAINS[:1, :1], MOVING),
        (GAINS.T, FIXED.ravel(), "time path tx_antenna rx_antenna", GAINS, FIXED),
    ],
)
def test_doubtful_axes_must_be_named(read, a, tau, axes, gains, delays):
    with pytest.raises(InputError, match="axes: ") as refusal:
        read({"a": a, "tau": tau})
    assert f"a has shape {a.shape} and tau {tau.shape}" in str(refusal.value)
    assert_holds(read({"a": a, "tau": tau}, axes=axes.split()), gains, delays)


@pytest.mark.parametrize("mark", [-1, np.nan])
def test_absent_paths(read, mark):
    a, tau, gains = A.copy(), TAU.copy(), GAINS.copy()
    a[0, 1, 0, 2, 3], tau[0, 1, 0, 2, 3], gains[1, 2, 3] = np.nan, mark, 0
    snapshots = read({"a": a, "tau": tau})
    assert np.array_equal(snapshots.gains, gains) and not snapshots.warnings
    assert np.array_equal(snapshots.delays_s[gains != 0], DELAYS[gains != 0])
    assert snapshots.delays_s.min() >= 0


def test_no_paths(read):
    assert_holds(
        read({"a": A[..., :0, :], "tau": SHARED_TAU[..., :0]}), GAINS[:, :, :0], FIXED[:, :, :0]
    )
    assert_holds(read({"a": A, "tau": 0 * SHARED_TAU - 1}), 0 * GAINS, 0 * FIXED)


def test_negative_delays_are_shifted(read):
    snapshots = read({"a": A, "tau": [[[-2e-7, 0, -1, 1e-7]]]})
    assert snapshots.delays_s.ravel()[[0, 1, 3]] == pytest.approx([0, 2e-7, 3e-7])
    assert "200 ns later" in str(snapshots.warnings[0])


def test_the_interval_and_the_duration(read):
    arrays = {"a": A, "tau": TAU, "interval_s": 0.1}
    assert read(arrays, interval_s=None).interval_s == 0.1
    assert not read(arrays, interval_s=0.1).warnings
    slower = read(arrays, interval_s=0.7, duration_s=2.1)
    assert_holds(slower, GAINS[..., :3], DELAYS[..., :3])
    assert slower.interval_s == 0.7 and "100 ms apart" in str(slower.warnings[0])


@pytest.mark.parametrize(
    ("arrays", "keys", "message"),
    [
        ({"a": A, "tau": TAU}, {"interval_s": None}, "5 snapshots.*give interval_s"),
        ({"a": A, "tau": TAU * 1e9}, {}, "cannot be seconds"),
        (
            {"a": np.where(A[0, 1, 0, 2, 3, 4] == A, np.inf, A), "tau": TAU},
            {},
            "input 2, path 3, snapshot 4",
        ),
        ({"a": A, "tau": TAU + np.inf}, {}, "delay is inf"),
        ({"a": TAU, "tau": A}, {}, "swapped"),
        ({"a": A[..., :0], "tau": SHARED_TAU}, {}, "no snapshot"),
        ({"a": A, "tau": TAU, "interval_s": 0}, {}, "interval_s is 0"),
        ({"arr_0": A, "arr_1": TAU}, {}, r"arr_0 \(1, 2, 1, 3, 4, 5\).*a=a"),
        ({"a": A, "tau": TAU}, {"axes": ["path", "time"]}, "give 6 names"),
        ({"a": A, "tau": TAU}, {"axes": ["path", "path"]}, "path twice"),
        ({"a": GAINS[0, 0], "tau": FIXED}, {"axes": ["time", "path"]}, "no way"),
        ({"coeff": GAINS[0, 0], "delay": MOVING[0, 0]}, {}, r"\(4, 5\).*axes: \[path, time\]"),
    ],
)
def test_refusals(read, arrays, keys, message):
    with pytest.raises(InputError, match=message):
        read(arrays, **keys)


@pytest.mark.parametrize(
    ("coeff", "delay", "gains", "delays"),
    [
        (GAINS, MOVING[0, 0], GAINS, MOVING),
        (GAINS, DELAYS, GAINS, DELAYS),
        (GAINS[..., 0], FIXED[0, 0], GAINS[..., :1], FIXED),
        (GAINS[..., 0], DELAYS[..., 0], GAINS[..., :1], OF_EACH_LINK),
    ],
)
def test_quadrigas_layouts(read, coeff, delay, gains, delays):
    assert_holds(read({"coeff": coeff, "delay": delay}), gains, delays)


def test_quadrigas_saved_channels(read):
    arrays = {"ChannelDims": [[2, 1, 1, 1]]}
    arrays |= {"channel_00001_Coeffs": GAINS[..., 0, 0], "channel_00001_Delays": DELAYS[..., 0, 0]}
    assert_holds(read(arrays, channel=0), GAINS[..., :1, :1], DELAYS[..., :1, :1])
    assert read(arrays, channel=1).gains.shape == (1, 1, 0, 1)
    with pytest.raises(InputError, match="2 channels; choose one by giving channel, from 0 to 1"):
        read(arrays)


def test_a_file_of_mat_save_is_read_from_any_thread(tmp_path):
    gains, delays = GAINS.astype(np.complex64), MOVING.astype(np.float32)
    channel = {
        "Name": "Tx1_Rx1",
        "Coeffs": gains,
        "Delays": delays[0, 0],
        "IndividualDelays": False,
    }
    variables = {f"channel_00001_{name}": value for name, value in channel.items()}
    savemat(tmp_path / "c.mat", variables | {"ChannelDims": np.ones(4, np.int64)})
    source, results = Imported(file=tmp_path / "c.mat", interval_s=1), []
    thread = threading.Thread(target=lambda: results.append(source.snapshots()))
    thread.start()
    thread.join()
    assert_holds(results[0], gains, delays)


def test_octaves_text_is_not_taken_for_a_list_of_rays(tmp_path):
    (tmp_path / "c.mat").write_text("# Created by Octave 7.3.0\n# name: coeff\n# type: scalar\n1\n")
    with pytest.raises(InputError, match="save it with -v7"):
        Imported(file=tmp_path / "c.mat").snapshots()


def test_a_file_is_read_again_only_once_it_changes(tmp_path):
    np.savez(tmp_path / "h.npz", a=A, tau=TAU)
    source = Imported(file="h.npz", interval_s=1).found_from(tmp_path)
    assert source.snapshots() is source.replace(loop=True).snapshots()
    np.savez(tmp_path / "h.npz", a=2 * A, tau=TAU)
    os.utime(tmp_path / "h.npz", (1, 1))
    assert_holds(source.snapshots(), 2 * GAINS, DELAYS)
    with pytest.raises(InputError, match="check the name"):
        source.replace(file=tmp_path / "other.npz").snapshots()
