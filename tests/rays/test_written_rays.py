"""What is written has the other simulators' shapes, and reads back the same."""

import numpy as np
import pytest
from gnuradio.chanlab import InputError
from gnuradio.chanlab.rays.snapshots import RaySnapshots
from gnuradio.chanlab.rays.writing import write_snapshots
from gnuradio.chanlab.scenario.sources.imported import Imported
from gnuradio.chanlab.tables import array_files
from gnuradio.chanlab.tables.signatures import Kind
from scipy.io import loadmat


def random_snapshots(shape, delay_shape):
    rng = np.random.default_rng(2)
    gains = 1e-5 * (rng.normal(size=shape) + 1j * rng.normal(size=shape))
    gains[0, 0, 1:2, 0] = 0
    interval_s = 1 / 3000 if shape[3] > 1 else None
    return RaySnapshots(gains, rng.uniform(0, 1e-6, delay_shape), interval_s)


@pytest.mark.parametrize("extension", [".npz", ".MAT", ".csv"])
@pytest.mark.parametrize(
    ("shape", "delay_shape", "tau_shape"),
    [
        ((2, 3, 4, 5), (1, 1, 4, 1), (1, 1, 4)),
        ((2, 2, 2, 2), (1, 1, 2, 2), (1, 1, 2, 2)),
        ((2, 3, 4, 5), (2, 1, 4, 1), (1, 2, 1, 3, 4)),
        ((2, 3, 4, 5), (2, 3, 4, 5), (1, 2, 1, 3, 4, 5)),
        ((1, 1, 1, 1), (1, 1, 1, 1), (1, 1, 1)),
        ((2, 3, 0, 5), (1, 1, 0, 1), (1, 1, 0)),
    ],
)
def test_it_reads_back_the_same(tmp_path, monkeypatch, extension, shape, delay_shape, tau_shape):
    monkeypatch.setitem(array_files.LOADERS, Kind.MAT, loadmat)  # saves starting a process
    written, file = random_snapshots(shape, delay_shape), tmp_path / f"rays{extension}"
    write_snapshots(file, written)
    read = Imported(file=file).snapshots()
    assert np.array_equal(read.gains, written.gains) and not read.warnings
    assert not np.where(read.gains != 0, read.delays_s - written.delays_s, 0).any()
    assert (read.interval_s or 0) == pytest.approx(written.interval_s or 0, rel=1e-12)
    assert list(tmp_path.iterdir()) == [file]
    if extension == ".npz":
        with np.load(file) as arrays:
            assert arrays["a"].shape == (1, shape[0], 1, *shape[1:])
            assert arrays["tau"].shape == tau_shape


def test_other_extensions_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"end it in \.npz"):
        write_snapshots(tmp_path / "rays.npy", random_snapshots((1,) * 4, (1,) * 4))
    assert not list(tmp_path.iterdir())
