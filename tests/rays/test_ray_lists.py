"""Lists of rays, as people and programs write them."""

import numpy as np
import pytest
from gnuradio.chanlab import InputError
from gnuradio.chanlab.scenario.sources.imported import Imported


@pytest.fixture
def read(tmp_path):
    def saved_and_read(text, **keys):
        """A slash between spaces parts the lines."""
        file = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        file.write_text(text.replace(" / ", "\n"))
        return Imported(file=file, **keys).snapshots()

    return saved_and_read


@pytest.mark.parametrize(
    "text",
    [
        "delay_s,real,imag / 0,1,0 / 2e-7,0,-0.1",
        "Delay (ns);Re;Im / 200;0;-0,1 / 0;1;0",
        "tau_us,gain / 0,(1+0j) / 0.2,-0.1j",
        "delay_ns,coeff / 0,1 + 0i / 200,0 - 1e-1i",
        "delay_ns,power_db,phase_deg / 0,0,0 / 200,-20,270",
        "delay_ns,gain_db,phase_deg / 0,0,0 / 200,-20,270",
        "delay_ns,path_loss_db,phase_deg / 0,0,0 / 200,20,270",
        "delay_ns,power_linear,phase_deg / 0,1,0 / 200,0.01,-90",
        "delay,amplitude,phase / 0 ns,1,0 rad / 0.2 us,0.1,-1.5707963 rad",
        ",delay_ns,real,imag,aoa_deg,type,doppler_hz / 0,0,1,0,10,LOS,0 / 1,200,0,-0.1,50,wall,0.0",
        "delay_s,real,imag / nan,nan,nan / 0,1,0 / -1,0,0 / 2e-7,0,-0.1",
    ],
)
def test_forms_of_one_snapshot(read, text):
    snapshots = read(text)
    assert snapshots.gains.shape == (1, 1, 2, 1) and snapshots.interval_s is None
    assert snapshots.gains.ravel() == pytest.approx([1, -0.1j])
    assert snapshots.delays_s.ravel() == pytest.approx([0, 2e-7])
    assert not snapshots.warnings


@pytest.mark.parametrize("first", [0, 1])
def test_antennas_and_snapshots_in_any_order(read, first):
    rays = [(3, 1, 0, 50, 4), (0, 0, 2, 70, 2), (1, 0, 1, 10, 3), (0, 0, 2, 20, 1)]
    rows = [f"{ms},{rx + first},{tx + first},{ns},{gain},0" for ms, rx, tx, ns, gain in rays]
    snapshots = read(" / ".join(["time_ms,rx,tx,delay_ns,real,imag", *rows]))
    gains = np.zeros((2, 3, 2, 4))
    gains[0, 2, :, 0], gains[0, 1, 0, 1], gains[1, 0, 0, 3] = (1, 2), 3, 4
    assert np.array_equal(snapshots.gains, gains) and snapshots.interval_s == 1e-3
    assert snapshots.delays_s[gains != 0] == pytest.approx([10e-9, 20e-9, 70e-9, 50e-9])
    assert "include 1 without rows" in str(snapshots.warnings[0])


@pytest.mark.parametrize("form", [".4f", ".6f", ".5g", ".4e", ".17g"])
def test_times_may_be_rounded(read, form):
    numbers = [number for number in range(400) if not 100 < number < 105]
    text = " / ".join(["t_s,delay_s,re,im", *(f"{n / 3000:{form}},0,{n},1" for n in numbers)])
    snapshots = read(text)
    assert np.array_equal(snapshots.gains[0, 0, 0, numbers].real, numbers)
    assert snapshots.interval_s == pytest.approx(1 / 3000, rel=1e-3)


def test_snapshot_numbers_need_an_interval_or_times(read):
    text = "snapshot,delay_s,re,im / 1,0,1,0 / 2,0,2,0"
    assert read(text, interval_s=0.5).gains.ravel().tolist() == [1, 2]
    with pytest.raises(InputError, match="give interval_s"):
        read(text)
    timed = read("snapshot,time_s,delay_s,re,im / 0,0,0,1,0 / 2,1,0,2,0 / 5,2.5,0,3,0")
    assert timed.interval_s == 0.5 and timed.gains.ravel().tolist() == [1, 0, 2, 0, 0, 3]


@pytest.mark.parametrize("text", ["time_s,delay_ns,real,imag\n", "Rays / Delay (ns); Gain"])
def test_a_header_alone_is_no_paths(read, text):
    assert read(text).gains.shape == (1, 1, 0, 1)


@pytest.mark.parametrize(
    ("text", "gains", "warning"),
    [
        ("delay_s,power_dbw,phase_deg / 0,-20,0 / 0,-inf,", [0, 0.1], "for 1 W sent"),
        ("delay_s,power_dbm,phase_deg / 0,-20,0", [0.1], "for 1 mW sent"),
        ("delay_s,gain / 0,-0.5", [-0.5], "no imaginary parts"),
        ("delay_s,re,im / 0,1,0 / n/a,2,0", [1], "no delay were left out (line 3)"),
        ("delay,re,im / 0,1,0", [1], "read as s"),
        ("delay_s,re,im,power_db / 0,1,0,-3", [1], "without 'power_db'"),
        ("time_s,delay_s,re,im / 5,0,1,0 / 6,0,2,0", [1, 2], "first time, 5 s"),
        ("rx,delay_s,re,im / 2,0,1,0", [0, 1], "counted from 1"),
    ],
)
def test_what_is_assumed_is_said(read, text, gains, warning):
    snapshots = read(text)
    assert snapshots.gains.ravel() == pytest.approx(gains) and warning in str(snapshots.warnings[0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no column of delays"),
        ("0,1,0 / 1,1,0", "header is missing"),
        ("delay_s,re,im,doppler_hz / 0,1,0,5", "'doppler_hz' cannot be played"),
        ("delay_s,re,im,user / 0,1,0,5", "'user' is not understood"),
        ("delay_s,delay_ns,re,im / 0,0,1,0", "keep one"),
        ("delay_s,power_db / 0,0", "with phase_deg"),
        ("delay_s,gain_db / 0,0", "with phase_deg"),
        ("delay_s,power,phase_deg / 0,1,0", "power_db or power_linear"),
        ("delay_s,amplitude,phase / 0,1,0", "phase_deg or phase_rad"),
        ("delay_s,amplitude,phase_deg / 0,-3,0", "put dB in the name"),
        ("delay,re,im / 250,1,0", "cannot be seconds"),
        ("delay_s,re,im / 0,1,0 / 1e-7,nan,0", "line 3 has 'nan' under 're'"),
        ("delay_s,re,im / 0,1,0 / ,1,0", "line 3 has nothing under 'delay_s'"),
        ("delay_s,re,im / 0,1,0 / soon,1,0", "line 3 has 'soon'"),
        ("rx,delay_s,re,im / 0.5,0,1,0", "whole number"),
        ("rx,delay_s,re,im / 9,0,1,0", "rx_antennas"),
        ("snapshot,delay_s,re,im / 0,0,1,0 / 1e12,0,1,0", "too much"),
        ("time_s,delay_s,re,im / 0,0,1,0 / 0.2,0,1,0 / 0.5,0,1,0 / 0.7,0,1,0", "even grid"),
        ("time_s,delay_s,re,im / 0,0,1,0 / 1.13,0,1,0 / 2,0,1,0", "line 3 .*even grid"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
