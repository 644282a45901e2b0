"""Small files that claim gigabytes are refused before they are unpacked."""

import gzip
import io
import struct
import tarfile
import zipfile
import zlib

import numpy as np
import pytest
from gnuradio.chanlab.analysis.instruments.measured_files import read_measured
from scipy.io import savemat

from helpers import run_python

HUGE = 3 << 30


def npy_header(count, dtype):
    file, fields = io.BytesIO(), {"descr": dtype, "fortran_order": False, "shape": (count,)}
    np.lib.format.write_array_header_1_0(file, fields)
    return file.getvalue()


def zipped(path, name, content, claimed=None, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        archive.writestr(name, content)
        archive.infolist()[0].file_size = claimed or len(content)


def tarred(path, name, kind=tarfile.REGTYPE):
    entry = tarfile.TarInfo(name)
    entry.size, entry.type = HUGE, kind
    path.write_bytes(gzip.compress(entry.tobuf() + bytes(1 << 20)))


def mat(path, outer_bytes, count, inner_bytes):
    tag = lambda kind, size: struct.pack("<II", kind, size)  # noqa: E731
    flags, shape = tag(6, 8) + struct.pack("<II", 6, 0), tag(5, 8) + struct.pack("<ii", count, 1)
    variable = tag(14, outer_bytes) + flags + shape + b"\1\0\1\0h\0\0\0" + tag(9, inner_bytes)
    packed = zlib.compress(variable + bytes(1 << 20))
    path.write_bytes(b"MATLAB 5.0".ljust(124) + b"\0\1IM" + tag(15, len(packed)) + packed)


def test_declared_sizes_are_checked_first(tmp_path):
    zipped(tmp_path / "declared.npz", "h.npy", npy_header(HUGE // 8, "<f8"), HUGE)
    zipped(tmp_path / "bytes.npz", "h.npy", npy_header(1 << 25, "|i1") + bytes(1 << 25))
    zipped(tmp_path / "header.npz", "h.npy", npy_header(HUGE, "<f8"))
    zipped(tmp_path / "bzip.npz", "h.npy", npy_header(0, "<f8"), method=zipfile.ZIP_BZIP2)
    (tmp_path / "header.npy").write_bytes(npy_header(HUGE, "<f8"))
    mat(tmp_path / "declared.mat", HUGE, 8, 64)
    mat(tmp_path / "shape.mat", 200, HUGE // 8, 64)
    mat(tmp_path / "inner.mat", 200, 8, HUGE)
    zipped(tmp_path / "data.sigmf.zip", "a.sigmf-data", b"", HUGE)
    zipped(tmp_path / "meta.sigmf.zip", "a.sigmf-meta", b"{}", 60 << 20)
    tarred(tmp_path / "data.sigmf.gz", "a.sigmf-data")
    tarred(tmp_path / "header.sigmf.gz", "a", tarfile.XHDTYPE)
    tarred(tmp_path / "name.sigmf.gz", "a", tarfile.GNUTYPE_LONGNAME)
    with tarfile.open(tmp_path / "headers.sigmf.gz", "w:gz", compresslevel=1) as archive:
        for name in range(40):
            archive.addfile(tarfile.TarInfo(f"{name}".ljust(500_000, "a")))
    code = """
import resource, pathlib, scipy.io
from gnuradio import chanlab
from gnuradio.chanlab.analysis.instruments.measured_files import read_measured
load_probe = chanlab.load_probe
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
before = resource.getrlimit(resource.RLIMIT_AS)
resource.setrlimit(resource.RLIMIT_AS, (in_use + 200_000_000, before[1]))
for file in pathlib.Path().iterdir():
    try:
        load_probe(file) if "sigmf" in file.name else read_measured(file, None)
    except chanlab.InputError as error:
        print(file, error)
resource.setrlimit(resource.RLIMIT_AS, before)  # GNU Radio's threads need room as they end
"""
    said = dict(line.split(" ", 1) for line in run_python(code, cwd=tmp_path).splitlines())
    other = {"header.npz": "shorter", "header.npy": "shorter", "bzip.npz": "Deflate"}
    other |= {f"{name}.sigmf.gz": "claims" for name in ("header", "name", "headers")}
    other["inner.mat"] = "memory"
    for file in tmp_path.iterdir():
        assert other.get(file.name, "would unpack") in said[file.name]


@pytest.mark.parametrize("name", ["h.npz", "h.mat"])
def test_a_file_that_only_compresses_well_is_read(tmp_path, name):
    responses = np.eye(1, 1000) * np.ones((1000, 1), complex)
    np.savez_compressed(tmp_path / "h.npz", h=responses)
    savemat(tmp_path / "h.mat", {"h": responses}, do_compression=True)
    assert np.array_equal(read_measured(tmp_path / name, None).values, responses)
