"""Error rates against closed forms, and users' own modems."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from scipy import special

from helpers import ROOT
from validation import ccir

FLAT = chanlab.Scenario.from_profile("Rayleigh", max_doppler_hz=500)
LINE = ("ber", "--profile", "Rayleigh", "--symbol-rate", 1e5, "--workers", 1)
COHERENT_AT_10_DB = (1 - (10 / 11) ** 0.5) / 2
WIRE = """
import numpy as np
class Modem:
    samples_per_symbol = 1
    def modulate(self, bits):
        return 3 * (2.0 * bits - 1)
    def demodulate(self, samples):
        return samples.real > 0
"""
STATIC = chanlab.Scenario(paths=[{"spectrum": "static"}])


@pytest.mark.parametrize(
    ("modulation", "expected"),
    [("dbpsk", 1 / 22), ("bpsk", COHERENT_AT_10_DB), ("qpsk", COHERENT_AT_10_DB)],
)
def test_flat_rayleigh(modulation, expected):
    """3000 fades leave a scatter of 3%."""
    scenario = FLAT.replace(profile=None, paths=[{"delay_s": 13.7e-6}])
    (point,) = chanlab.measure_ber(scenario, modulation, 1e5, 10, bits=500_000)["points"]
    assert point["ber"] == pytest.approx(expected, rel=0.12)
    assert point["theory"] == pytest.approx(expected, rel=0.005)
    assert (
        point["interval"][0]
        < point["ber"]
        == point["errors"] / point["bits"]
        < point["interval"][1]
    )


@pytest.mark.parametrize(
    ("keys", "options"),
    [
        ("paths: [{spectrum: static, phase_deg: 50}]", "qpsk"),
        ("paths: [{k_factor_db: 6}]", "bpsk"),
        ("paths: [{envelope: nakagami, nakagami_m: 3}]", "dbpsk"),
        *(
            ("profile: Rayleigh, antennas: {rx: 2}", f"bpsk --combining {method}")
            for method in ("selection", "equal_gain", "maximal_ratio")
        ),
        ("profile: Rayleigh, antennas: {rx: 3}", "dbpsk --combining selection"),
    ],
)
def test_measurement_and_theory_agree(command, keys, options):
    Path("s.yaml").write_text(f"{{{keys}, max_doppler_hz: 800}}")
    line = "--scenario s.yaml --symbol-rate 1e5 --ebn0 3 --bits 2e5 --workers 1 --modulation"
    (point,) = command.json("ber", *line.split(), *options.split())["points"]
    assert point["ber"] == pytest.approx(point["theory"], abs=np.ptp(point["interval"]))
    assert np.ptp(point["interval"]) < 0.2 * point["ber"]


def test_doppler_sweep_shows_the_floor(command):
    options = "--modulation dbpsk --doppler 0 1000 3000 --ebn0 100 --bits 2e5 --out o"
    points = command.json(*LINE, *options.split())["points"]
    floors = (1 - special.j0(2 * np.pi * np.array([0, 0.01, 0.03]))) / 2
    assert [point["ber"] for point in points] == pytest.approx(floors, rel=0.3)  # from 100 errors
    # A frozen fade that no frame met would spoil half of one.
    assert points[0]["interval"] == pytest.approx([0, 0.5 * 3.7 / points[0]["packets"]], rel=0.1)
    assert json.loads(Path("o/ber.json").read_text())["points"] == points
    rows = csv.DictReader(Path("o/ber.csv").read_text().splitlines())
    assert [int(row["errors"]) for row in rows] == [point["errors"] for point in points]
    assert Path("o/ber.png").read_bytes().startswith(b"\x89PNG")
    assert command(*LINE, *options.split()) == 0 and "3 kHz" in command.out
    assert "96 of 96 tasks were done" in command.err


def test_a_python_modem_in_white_noise(command):
    Path("m.py").write_text(WIRE)
    STATIC.replace(noise={"snr_db": -20}, gain_db=-30).save("s.yaml")
    line = "ber --scenario s.yaml --modem m.py --symbol-rate 1e6 --ebn0 4 --bits 4e5"
    line += " --workers 1 --out o"
    result, expected = command.json(*line.split()), special.erfc(10**0.2) / 2
    assert result["points"][0]["ber"] == pytest.approx(expected, rel=4 / (expected * 4e5) ** 0.5)
    assert result["warning_codes"][0] == "scenario_noise_unused"
    Path("m.py").write_text(WIRE.replace("> 0", "< 0"))
    edited = command.json(*line.split())
    assert edited["points"][0]["ber"] == pytest.approx(1 - result["points"][0]["ber"])
    assert edited["warning_codes"][0] == "modem_errs_alone"


def test_a_modem_object_sees_the_whole_timeline():
    exec(WIRE, names := {})
    stages = [{"duration_s": 0.2, "fade_s": 0, "gain_db": gain_db} for gain_db in (0, -100)]
    result = chanlab.measure_ber(
        STATIC.replace(timeline=stages), names["Modem"](), 1e6, 30, bits=2**19
    )
    assert result["points"][0]["ber"] == pytest.approx((1 - 0.2e6 / 2**19) / 2, abs=0.005)


def test_the_gr_digital_example(command):
    modem = "--modem", ROOT / "examples/gr_digital_modem.py"
    result = command.json(*LINE, *modem, "--doppler", 300, "--ebn0", 10, "--bits", 2.5e5)
    assert result["points"][0]["ber"] == pytest.approx(1 / 22, rel=0.2) and not result["warnings"]


@pytest.mark.parametrize(
    ("options", "source", "status", "said"),
    [
        ("--modulation fsk", "", 2, "dbpsk, bpsk, qpsk"),
        ("--modulation bpsk --doppler 1e5", "", 2, "Doppler limit"),
        ("--modulation bpsk --delay-spread 1e-6", "", 2, "one delay"),
        ("--modulation bpsk --combining selection", "", 2, "several outputs"),
        ("--modulation bpsk --out m.py", "", 2, "name a folder"),
        ("--modem absent.py", "", 2, "absent.py"),
        ("--modem m.py:Other", WIRE, 2, "defines no Other"),
        ("--modem m.py", "def (", 2, "SyntaxError"),
        ("--modem m.py", WIRE.replace("def demod", "def _demod"), 2, "demodulate or demodulator"),
        ("--modem m.py", WIRE.replace("samples.real", "1 / 0"), 1, "ZeroDivisionError at line 8"),
        ("--modem m.py", WIRE.replace(" > 0", ""), 1, "other than 0 and 1"),
    ],
)
def test_refusals(command, options, source, status, said):
    Path("m.py").write_text(source)
    assert command(*LINE, "--ebn0", 10, *options.split()) == status and said in command.err


def test_ccir_error_floor():
    (point,) = ccir.error_floors(1, [250e-9], 1_000_000)
    assert 0.7e-3 < point.rates.interval[0] < 1.3e-3 < point.rates.interval[1] < 2.5e-3
    narrow, wide = ccir.error_floors(0.5, [250e-9, 500e-9], 300_000)
    least, most = np.divide(wide.rates.interval, narrow.rates.interval[::-1])
    assert 2 < least < 2**2 < most < 8


@pytest.mark.parametrize("name", [*ccir.SMALL_SCALE, *ccir.LARGE_SCALE])
def test_ccir_diversity(name):
    """Some 10,000 independent levels put the distribution within 0.016, 99 times in 100."""
    keys, cdf = (ccir.SMALL_SCALE | ccir.LARGE_SCALE)[name]
    levels = ccir.selected_levels_db(keys, 400_000)
    for share, slack in ((0.01, 0.003), (0.1, 0.01), (0.5, 0.016)):
        assert cdf(np.quantile(levels, share)) == pytest.approx(share, abs=slack)


def test_radio_faults_are_against_the_power_of_the_signal():
    class Slow:
        samples_per_symbol, frame_bits = 8, 32

        def modulate(self, bits):
            return np.kron(1 - 2.0 * bits, [3, -3] * 4)

        def demodulate(self, samples):
            self.dc = samples[:256].mean()
            return samples[:256:8].real < 0

    modem = Slow()
    chanlab.measure_ber(STATIC.replace(radio={"dc_db": -20}), modem, 1e5, 100, bits=1000)
    assert abs(modem.dc) == pytest.approx(0.3, rel=0.01)


def test_interference_is_against_the_power_of_the_signal():
    """White interference is noise, and BPSK has four samples to a bit."""
    scenario = STATIC.replace(interference=[{"kind": "noise", "sir_db": -3}])
    (point,) = chanlab.measure_ber(scenario, "bpsk", 1e5, 100, bits=100_000)["points"]
    expected = special.erfc(np.sqrt(4 * 10**-0.3)) / 2
    assert point["ber"] == pytest.approx(expected, rel=4 / np.sqrt(expected * 1e5))
    assert "theory" not in point


def test_the_interval_allows_for_a_rare_burst_of_interference_that_the_run_missed():
    """A burst spoils about half of its 1,000 bits, and comes once in two million."""
    burst = {"kind": "noise", "sir_db": -30, "on_s": 0.01, "off_s": 20, "start_s": 19}
    scenario = chanlab.Scenario(profile="AWGN", interference=[burst])
    result = chanlab.measure_ber(scenario, "bpsk", 1e5, 20, bits=10**6)
    (point,) = result["points"]
    assert point["errors"] == 0 and point["interval"][1] > 500 / 2e6
