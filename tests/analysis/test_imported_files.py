"""Other instruments' responses, against the paths that they were made from."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.analysis.instruments.imported_file import ImportOptions, measure_file
from gnuradio.chanlab.base.results import as_json
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from helpers import error_db, white_noise

SPREAD, SPACING_HZ = "rms_delay_spread_s", 312.5e3


def spread_of(delays, powers):
    return np.sqrt(np.cov(delays, aweights=powers, ddof=0))


def at_frequencies(gains, delays, frequencies):
    return np.atleast_2d(gains) @ np.exp(-2j * np.pi * np.outer(delays, frequencies))


@given(st.sampled_from([32, 64, 1000]), st.integers(1, 4), st.booleans())
def test_a_first_path_that_wraps(tmp_path_factory, count, early, first_is_stronger):
    response = 1e-3 * white_noise(count)
    response[[-early, 4 - early]] += (1, 0.5) if first_is_stronger else (0.5, 1)
    np.save(file := tmp_path_factory.getbasetemp() / "h.npy", response)
    summary = as_json(measure_file(file, ImportOptions(tap_s=50e-9), None).summary)
    assert summary[SPREAD] == pytest.approx(80e-9, rel=0.01)
    assert summary["peak_delay_s"] == pytest.approx(50e-9 * (4 * (not first_is_stronger) - early))
    assert summary["warning_codes"][0] == "wrapping_assumed"


@pytest.mark.parametrize(("late", "noise"), [(45, 1e-3), (63, 0)])
def test_a_late_echo_does_not_wrap_unless_that_is_asked_for(command, late, noise):
    response = noise * white_noise(64)
    response[[0, late]] += 1, 0.5
    np.save("h.npy", response)
    for options, apart in (((), late), (("--wrap",), 64 - late), (("--no-wrap",), late)):
        result = command.json("analyze", "h.npy", "--tap-spacing", 1e-9, *options)
        assert result[SPREAD] == pytest.approx(0.4e-9 * apart, rel=0.01)
        assert bool(result["warnings"]) == (not options)


SUBCARRIERS = {
    "802.11a": np.r_[-26:0, 1:27],
    "without pilots": np.setdiff1d(np.r_[-26:27], [0, 7, -7, 21, -21]),
    "40 MHz": np.r_[-58:-1, 2:59],
    "80 MHz": np.r_[-122:-1, 2:123],
    "30 groups": np.r_[-28:-1:2, -1, 1:28:2, 28],
}


@given(
    st.sampled_from(list(SUBCARRIERS)),
    st.sampled_from([0, 2.412e9]),
    st.sampled_from([lambda x: x, np.fft.ifftshift, np.flip]),
    st.floats(-500e-9, 500e-9),
    st.floats(60e-9, 250e-9),
    st.floats(0, 6.3),
)
def test_wifi_channel_state(tmp_path_factory, layout, centre_hz, order, first_s, later_s, phase):
    hz = order(SUBCARRIERS[layout]) * SPACING_HZ
    state = at_frequencies([1, 0.7 * np.exp(1j * phase)], [first_s, first_s + later_s], hz)
    state += 0.01 * white_noise(len(hz))
    np.savez(file := tmp_path_factory.getbasetemp() / "csi.npz", freq_hz=hz + centre_hz, h=state)
    summary = as_json(measure_file(file, ImportOptions(), None).summary)
    assert summary[SPREAD] == pytest.approx(spread_of([0, later_s], [1, 0.49]), rel=0.03)


@pytest.mark.parametrize("unused", [0, np.nan, 0.003])
@pytest.mark.parametrize("order", [np.array, np.fft.ifftshift])
def test_channel_state_with_every_bin(command, order, unused):
    numbers = order(np.arange(-32, 32))
    state = at_frequencies([1, 1j], [20e-9, 100e-9], numbers * SPACING_HZ)[0]
    state = np.where(np.isin(numbers, SUBCARRIERS["802.11a"]), state, unused * white_noise(64))
    savemat("axis.mat", {"csi": state, "freqMHz": 5180 + 0.3125 * numbers})
    np.savez("numbers.npz", csi=state, subcarriers=numbers)
    np.save("bare.npy", np.nan_to_num(state))
    spacing = "--subcarrier-spacing", SPACING_HZ
    for line in (("axis.mat",), ("numbers.npz", *spacing), ("bare.npy", *spacing)):
        result = command.json("analyze", *line)
        assert (result[SPREAD], result["filled_points"]) == (pytest.approx(40e-9, rel=0.01), 1)
    assert command("analyze", "numbers.npz") == 2 and "--subcarrier-spacing" in command.err


@pytest.mark.parametrize("jitter_s", [0, 50e-9])
def test_packets_in_a_dense_channel(command, jitter_s):
    """400 draws give each tap's power to 5%, and the spread to about 2%."""
    delays, hz = np.arange(30) * 10e-9, SUBCARRIERS["80 MHz"] * SPACING_HZ
    powers, rng = np.exp(-delays / 50e-9), np.random.default_rng(1)
    state = at_frequencies(white_noise((400, 30)) * np.sqrt(powers), delays, hz)
    state *= np.exp(-2j * np.pi * hz * jitter_s * rng.uniform(-1, 1, (400, 1)))
    np.savez("csi.npz", f_hz=hz, h=state + 0.05 * white_noise(state.shape, 2))
    result = command.json("analyze", "csi.npz")
    assert result[SPREAD] == pytest.approx(spread_of(delays, powers), rel=0.06)
    assert result["aligned"] == bool(jitter_s)
    command.json("fit", "csi.npz", "--out", "fit.yaml")
    fitted = np.array([(p.delay_s, p.power_db) for p in chanlab.Scenario.load("fit.yaml").paths]).T
    assert spread_of(fitted[0], 10 ** (fitted[1] / 10)) == pytest.approx(result[SPREAD], rel=0.01)


DELAYS, POWERS = np.array([0, 12, 30.0]), np.array([1, 0.3, 0.1])


def analyze_rows(command, gains, shifts=0.0, phases=0.0, *options, convert=np.array):
    """Taps of 1 ns and rows of 1 ms, through a raised-cosine pulse."""
    frequencies = np.fft.fftfreq(256)
    pulse = np.cos(np.pi * np.clip(np.abs(frequencies) / 0.9, 0, 0.5)) ** 2
    spectra = at_frequencies(gains * np.sqrt(POWERS), DELAYS + 100, frequencies) * pulse
    spectra *= np.exp(2j * np.pi * (np.c_[phases] - np.c_[shifts] * frequencies))
    np.save("h.npy", convert(np.fft.ifft(spectra) + 1e-3 * white_noise(spectra.shape, 9)))
    line = "h.npy", "--tap-spacing", 1e-9, "--delay-axis", 1, "--interval", 1e-3, *options
    return command.json("analyze", *line)


@pytest.mark.parametrize("jitter", [0, 0.5, 5, 200])
@pytest.mark.parametrize("k_db", [None, 6])
def test_rows_that_jitter_are_aligned(command, jitter, k_db):
    rng, gains = np.random.default_rng(3), np.ones((1000, 3), complex)
    if k_db:
        gains = (2 + white_noise((1000, 3))) / np.sqrt(5)
    shifts = jitter * rng.uniform(-0.5, 0.5, 1000) * np.sqrt(12 if jitter < 100 else 1)
    result = analyze_rows(command, gains, shifts, rng.random(1000))
    assert result[SPREAD] == pytest.approx(1e-9 * spread_of(DELAYS, POWERS), rel=0.04)
    assert result["k_factor_db"] == pytest.approx(6, abs=1) if k_db else result["k_factor_db"] > 30
    if jitter or not k_db:
        assert result["aligned"] and result["warning_codes"][0] == "responses_aligned"
        assert result["doppler_spread_hz"] is None
    assert result.get("delay_jitter_s", 0) == pytest.approx(1e-9 * np.std(shifts), rel=0.1)


def test_sizes_alone_are_aligned_too_unless_that_is_turned_off(command):
    gains, shifts = np.ones((100, 3)), np.random.default_rng(1).normal(0, 9, 100)
    true_s = 1e-9 * spread_of(DELAYS, POWERS)
    assert analyze_rows(command, gains, shifts, convert=np.abs)[SPREAD] == pytest.approx(
        true_s, rel=0.03
    )
    assert analyze_rows(command, gains, shifts, 0, "--no-align")[SPREAD] > 1.3 * true_s


@pytest.mark.parametrize("doppler_hz", [20, 300])
def test_rows_in_step_keep_their_doppler(command, doppler_hz):
    """Rays from evenly spread angles have an RMS Doppler of the maximum over the root of 2."""
    rng = np.random.default_rng(doppler_hz)
    rays_hz = doppler_hz * np.cos(2 * np.pi * (np.arange(64) + rng.random((3, 1))) / 64)
    turns = 1e-3 * np.arange(3000)[:, None, None] * rays_hz + rng.random((3, 64))
    result = analyze_rows(command, np.exp(2j * np.pi * turns).sum(axis=2) / 8)
    assert not result["aligned"]
    assert result["doppler_spread_hz"] == pytest.approx(doppler_hz / np.sqrt(2), rel=0.1)


def test_a_path_that_moves_steadily_is_no_jitter(command):
    rows = np.arange(500)
    result = analyze_rows(command, np.ones((500, 3)), 0.01 * rows, 4e-4 * rows**2)
    assert not result["aligned"] and "moves steadily by 4.9" in result["warnings"][0]


def test_lost_packets_and_a_changing_gain_are_told_of(command):
    def lose(rows):
        rows[::20], rows[1::50] = 0, np.nan
        return rows

    result = analyze_rows(command, np.ones((200, 3)), convert=lose)
    assert (result["snapshots"], result["k_factor_db"] > 30) == (186, True)
    gains = 10 ** (white_noise((200, 1)).real / 5) * np.ones(3)
    assert analyze_rows(command, gains)["warning_codes"][-1] == "common_gain_changes"


@pytest.mark.parametrize(
    ("layout", "turn"),
    [("40 MHz", lambda k: np.where(k > 0, 1j, 1)), ("80 MHz", lambda k: np.where(k < -64, 1, -1))],
)
def test_wifis_own_turn_of_phase_is_no_path(command, layout, turn):
    numbers, delays = SUBCARRIERS[layout], [0, 90e-9, 400e-9]
    state = at_frequencies([1, 0.6j, 0.3], delays, numbers * SPACING_HZ) * turn(numbers)
    state += 0.02 * white_noise(len(numbers))
    np.savez(
        "csi.npz", f_hz=numbers * SPACING_HZ, csi_real=state.real, csi_imag=state.imag, rssi=[3, 1]
    )
    result = command.json("analyze", "csi.npz")
    assert [each["delay_s"] for each in result["paths"]] == pytest.approx(delays, abs=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "Delay (ns),0,100,150\nPower (dB),0,-6.0206,-200\n",
        "i,rho,tau (us),theta (rad)\n1,1,0,4.8\n2,0.5,0.1,3.4\n",
        "packet,delay_ns,re,im\n0,0,1,0\n0,100,0,0.5\n1,0,0,1\n1,100,0.5,0\n",
    ],
)
def test_other_layouts_of_a_table(command, text):
    Path("t.csv").write_text(text)
    assert command.json("analyze", "t.csv")[SPREAD] == pytest.approx(40e-9)


def test_real_arrays_are_powers_by_their_name_and_else_amplitudes(command):
    power = np.eye(1, 8, 1)[0] + 0.25 * np.eye(1, 8, 3)[0] + 1e-9
    for name, values in (("pdp", power), ("gains", 10 * np.log10(power)), ("h", np.sqrt(power))):
        np.savez("a.npz", **{name: values})
        result = command.json("analyze", "a.npz", "--tap-spacing", 50e-9)
        assert result[SPREAD] == pytest.approx(40e-9) and "was read as" in result["warnings"][0]


TAPS = np.array([(0, -1), (50, 0), (120, -3), (230, -9), (1600, -12), (5000, -35)], float)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (",Delay (nsec),Power (dB)", lambda i, ns, db: f"{i},{ns},{db}"),
        ("Tap no.;Excess tap delay [ns];Tap power [dB]", lambda i, ns, db: f"{i + 1};{ns};{db}"),
        ("gain_db,tau_us", lambda i, ns, db: f"{db},{ns / 1000}"),
        ("delay,power", lambda i, ns, db: f"{ns} ns,{db} dB"),
        ("delay,power", lambda i, ns, db: f"{ns * 1e-9},{db}"),
        ("delay,power\nµs,mW", lambda i, ns, db: f"{ns / 1000},{10 ** (db / 10)}"),
        ("Delay (ps),Amplitude", lambda i, ns, db: f"{ns * 1000},{10 ** (db / 20)}"),
        ("Delay (ns),Attenuation (dB)", lambda i, ns, db: f"{ns},{-db}"),
        (
            "Path,Delay (samples),Delay (ns),Power (dB),K factor (dB),Doppler freq (Hz),Spectrum",
            lambda i, ns, db: f"{i},{ns / 10},{ns},{db},3,70,Jakes",
        ),
    ],
)
def test_a_table_of_taps(command, header, row):
    lines = [row(i, *tap) for i, tap in enumerate(TAPS[[1, 0, 2, 5, 4, 3]])]
    Path("taps.csv").write_text("\n".join([header, *lines]))
    result = command.json("analyze", "taps.csv")
    expected_s = 1e-9 * spread_of(TAPS[:, 0], 10 ** (TAPS[:, 1] / 10))
    assert (result[SPREAD], result["dynamic_range_db"]) == (pytest.approx(expected_s), None)
    assert ("columns_unused" in result["warning_codes"]) == ("K factor" in header)
    command.json("fit", "taps.csv", "--out", "fit.yaml")
    paths = chanlab.Scenario.load("fit.yaml").paths
    assert [(1e9 * each.delay_s, each.power_db) for each in paths] == pytest.approx(TAPS)


def test_two_taps_and_taps_at_one_delay(command):
    for rows, expected_s in (("0,0\n100,0", 50e-9), ("0,-3.0103\n0,-3.0103\n100,0", 50e-9)):
        Path("taps.csv").write_text(f"delay_ns,power_db\n{rows}\n")
        result = command.json("analyze", "taps.csv", "--report", "r.html")
        assert result[SPREAD] == pytest.approx(expected_s)


def test_the_fit_of_one_complex_response_plays_it(command):
    Path("h.csv").write_text("delay_us,magnitude,phase_deg\n0,0.8,30\n3,0.6,-90\n4,0,0\n")
    command.json("fit", "h.csv", "--out", "fit.yaml")
    emulator = chanlab.Emulator(chanlab.Scenario.load("fit.yaml"), 1e6)
    played = emulator.process(np.eye(1, 40)[0])[emulator.latency_samples :][:4]
    assert error_db(played, np.array([0.8 * np.exp(1j * np.pi / 6), 0, 0, -0.6j])) < -50


def test_an_axis_without_a_unit(command):
    def write(name, step):
        rows = (f"{step * i:.3g},{(i == 3) + 0.5 * (i == 9) + 1e-4},0\n" for i in range(40))
        Path("h.csv").write_text(f"{name},real,imag\n{''.join(rows)}")

    write("delay", 12.5)
    assert command("analyze", "h.csv") == 2 and "--axis-unit" in command.err
    assert command.json("analyze", "h.csv", "--axis-unit", "ns")[SPREAD] == pytest.approx(
        30e-9, rel=0.01
    )
    write("delay", 12.5e-9)
    result = command.json("analyze", "h.csv")
    assert result[SPREAD] == pytest.approx(30e-9, rel=0.01) and "seconds" in result["warnings"][0]
    for name in ("frequency", "delay (samples)", "delay_taps"):
        write(name, 1)
        assert command("analyze", "h.csv") == 2 and "unit" in command.err


def test_content_counts_for_more_than_the_name(command):
    hz = np.linspace(2e9, 2.2e9, 101)
    sweep = at_frequencies([1, 0.5], [50e-9, 150e-9], hz)[0]
    lines = [f"{f} 0 0 {h.real} {h.imag} 0 0 0 0" for f, h in zip(hz, sweep, strict=True)]
    Path("vna.txt").write_text("\n".join(["# Hz S RI R 50", *lines]))
    savemat("vna.csv", {"freq_hz": hz, "s21": sweep}, appendmat=False)
    for name in ("vna.txt", "vna.csv"):
        assert command.json("analyze", name)[SPREAD] == pytest.approx(40e-9, rel=0.01)


def test_either_array_of_a_pair_can_still_be_named(command):
    taps = np.eye(1, 8, 1)[0] + 0.5 * np.eye(1, 8, 3)[0]
    np.savez("a.npz", i=np.eye(1, 8, 5)[0], q=taps)
    result = command.json("analyze", "a.npz", "--tap-spacing", 50e-9, "--variable", "q")
    assert result[SPREAD] == pytest.approx(40e-9)
