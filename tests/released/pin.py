"""Pins a release: `RELEASE/.venv/bin/python tests/released/pin.py COMMIT`.

Run it with the release's own build. It writes the folder COMMIT beside this file, which is
never edited afterwards.
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import observe
from gnuradio import chanlab
from PyQt5 import QtWidgets

FAST = {"carrier_hz": 2e9, "speed_m_s": 30}
LOBES = [{"center_ratio": -0.5, "sigma_ratio": 0.1}, {"center_ratio": 0.6, "sigma_ratio": 0.2}]
SPECTRA = [
    *({"spectrum": name} for name in ("jakes", "flat", "rounded", "gaus1", "gaus2")),
    {"spectrum": "gaussian", "sigma_hz": 40},
    {"spectrum": "bigaussian", "lobes": LOBES},
    {"spectrum": "von_mises", "kappa": 3, "angle_deg": 40},
    {"spectrum": "table", "table": [[-1, 0], [0.2, 1], [1, 0.3]], "doppler_ratio": 0.5},
    {"spectrum": "table", "table_hz": [[-90, 1], [60, 0.2]]},
    {"spectrum": "static", "phase_deg": 30, "doppler_shift_hz": -70, "phase_step_deg": 20},
]
ENVELOPES = [
    {"k_factor_db": 6, "los_doppler_hz": 50},
    {"envelope": "nakagami", "nakagami_m": 2},
    {"envelope": "weibull", "weibull_shape": 3},
    {"envelope": "lognormal", "sigma_db": 4},
    {"envelope": "suzuki", "sigma_db": 5, "suzuki_cycles": 3},
]
MOVING = [
    {"delay_swing": {"amplitude_s": 2e-6, "period_s": 0.05, "phase_deg": 10}, "delay_s": 4e-6},
    {"extra_delay_s": [[0, 0], [0.05, 6e-6]]},
    {"birth_s": 0.01, "death_s": 0.04, "ramp_s": 0.005},
    {"spectrum": "static", "train": {"ds_m": 10, "dmin_m": 1, "speed_m_s": 100}},
]
ARRIVALS = {
    "poisson": {"mean_interval_s": 1e-6, "decay_s": 2e-6, "sigma_db": 3},
    "delta_k": {"mean_interval_s": 1e-6, "decay_s": 2e-6, "delta_s": 5e-7, "k": 2},
    "weibull": {"mean_interval_s": 1e-6, "decay_s": 2e-6, "shape": 1.5, "phases": "random"},
    "saleh_valenzuela": {"phases": "deterministic"},
    "exponential": {"rms_delay_spread_s": 1e-6, "taps": 8},
    "two_ray": {"rms_delay_spread_s": 1e-6, "echo_db": -3},
}
STAGES = [
    {"duration_s": 0.02, "profile": "EPA"},
    {"duration_s": 0.01, "paths": [{}], "gain_db": -6, "fade_s": 0.004, "noise": {"snr_db": 10}},
    {"duration_s": 0.01, "arrivals": {"model": "saleh_valenzuela"}, "max_doppler_hz": 20},
]


def spaced(paths):
    return [{"delay_s": 1.3e-6 * index, **path} for index, path in enumerate(paths)]


SCENARIOS = {
    "spectra": {"paths": spaced(SPECTRA)},
    "envelopes": {"paths": spaced(ENVELOPES), "normalize": False},
    "motion": {"paths": MOVING},
    "scaled_profile": {"profile": "TDL-D", "delay_spread_s": 1e-6, "k_factor_db": 4},
    "birth_death": {"birth_death": {"delays_s": [0, 1e-6, 2e-6, 5e-6], "hop_s": 0.007}},
    "bursts": {"paths": [{"k_factor_db": 0}], "bursts": {"mean_on_s": 0.01, "mean_off_s": 0.01}},
    "street": {"street": {"width_m": 20, "distance_m": 100, "tx_offset_m": 3}},
    **{
        f"arrivals_{model}": {"arrivals": {"model": model, **keys}}
        for model, keys in ARRIVALS.items()
    },
    "timeline": {"timeline": STAGES, "loop": True, "noise": {"snr_db": 20}},
    "walk": {
        "arrivals": {"model": "saleh_valenzuela"},
        "polarization": {},
        "walk": {
            "area_m": 0.4,
            "areas": 4,
            "sigma_db": 3,
            "coupling_range_db": [-12, -3],
            "spread_range_s": [1e-7, 1e-6],
        },
    },
    "distance": {
        "profile": "EPA",
        "path_loss": {"exponent": 3, "sigma_db": 4, "decorrelation_m": 1, "relative": True},
        "distance_m": [[0, 100], [0.06, 102]],
        "noise": {"budget": {"tx_power_dbm": 0, "noise_figure_db": 5}},
    },
    "antennas": {
        "profile": "EVA",
        "antennas": {"tx": 2, "rx": 2, "correlation": "medium"},
        "shadowing": {"sigma_db": 6, "decorrelation_m": 1, "independent_db": 3},
    },
    "array": {
        "paths": [{"k_factor_db": 3}],
        "antennas": {"rx": 3, "rx_spacing_wavelengths": 0.5, "rx_los_angle_deg": 20},
    },
    "polarization": {
        "profile": "EPA",
        "polarization": {
            "coupling_sigma_db": 3,
            "coupling_time_s": 0.02,
            "branch_correlation": 0.3,
            "tx_turning": {"time_s": 0.03},
        },
    },
    "radio": {
        "profile": "ETU",
        "signal_power": 0.5,
        "gain_db": -3,
        "noise": {"snr_db": 15},
        "radio": {"carrier_offset_hz": 900, "clock_offset_ppm": 40, "dc_db": -20},
    },
}

ECHO = "paths: [{spectrum: static}, {spectrum: static, delay_s: 7.5e-6, power_db: -8}]"
# The probe, its periods, the channel, and the receiver's options.
SOUNDINGS = {
    "echo": ("--degree 6 --sps 2", 40, f"{ECHO}\nradio: {{carrier_offset_hz: 300}}", ""),
    "calibrated": ("--degree 6 --sps 2", 8, ECHO, "--calibration tx.sigmf-meta --attenuation 10"),
    "two_by_two": (
        "--degree 7 --transmitters 2",
        16,
        f"{ECHO}\npolarization: {{tx_slants_deg: [0, 90], direct_coupling_db: -9}}",
        "--average 2 --no-tracking",
    ),
    "cw": ("--code cw --length 256", 200, "paths: [{k_factor_db: 10}]\nmax_doppler_hz: 100", ""),
}
FLOWGRAPHS = (
    *("classical_correlator", "emulate_and_sound", "polarization_diversity"),
    *("sdr_emulator", "sounder_receiver"),
)


def run(line):
    status, result = observe.run_command(line)
    if status:
        raise SystemExit(f"{line} failed")
    return result


def write_json(path, content):
    """A line for each entry of the top two levels."""

    def lines(entries, dump):
        return "{\n" + ",\n".join(f"{json.dumps(k)}: {dump(v)}" for k, v in entries.items()) + "\n}"

    path.write_text(lines(content, lambda section: lines(section, json.dumps)) + "\n")


def pin_soundings(folder):
    figures = {}
    for name, (probe, periods, channel, options) in SOUNDINGS.items():
        Path("channel.yaml").write_text(channel)
        run(f"probe tx.sigmf-meta {probe} --periods {periods} --rate 1e6")
        run("emulate tx.sigmf-meta rx.sigmf-meta --scenario channel.yaml --snr 35 --seed 1")
        run(f"sound rx.sigmf-meta {probe} {options} --out {folder}/soundings/{name}")
        figures[name] = run(f"analyze {folder}/soundings/{name}")
    for picture in folder.glob("soundings/*/*.png"):
        picture.unlink()
    write_json(folder / "analyses.json", figures)


def pin_scenarios(folder):
    (folder / "scenarios").mkdir()
    for name, keys in SCENARIOS.items():
        chanlab.Scenario(**FAST, **keys).save(folder / f"scenarios/{name}.yaml")
    run(f"fit {folder}/soundings/echo --out {folder}/scenarios/fitted.yaml")
    run(f"fit {folder}/soundings/echo --replay --out {folder}/scenarios/replay.yaml")
    files = sorted(folder.glob("scenarios/*.yaml"))
    outputs = {file.stem: observe.channel_output(chanlab.Scenario.load(file)) for file in files}
    np.savez(folder / "scenario_outputs.npz", **outputs)
    names = [each["name"] for kind in run("profiles").values() for each in kind]
    np.savez(folder / "profile_outputs.npz", **{n: observe.profile_output(n) for n in names})


def pin_flowgraphs(folder):
    (folder / "flowgraphs").mkdir()
    examples = observe.BLOCKS.parent / "examples"
    files = [Path(shutil.copy(examples / f"{n}.grc", folder / "flowgraphs")) for n in FLOWGRAPHS]
    write_json(folder / "flowgraphs.json", observe.flowgraph_contents(files, Path.cwd()))


def pin_surface(folder):
    surface = {
        "python": observe.python_names(),
        "flags": observe.command_flags(),
        "blocks": observe.block_parameters(),
        "json": observe.json_keys(),
    }
    write_json(folder / "surface.json", surface)
    # Programs in C++ include these.
    headers = Path(sys.prefix, "include").glob("gnuradio/chanlab/*.h")
    (folder / "headers.txt").write_text("".join(sorted(f"{each.name}\n" for each in headers)))


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QtWidgets.QApplication([])
    release = Path(__file__).resolve().parent / sys.argv[1]
    release.mkdir()
    for pin in (pin_soundings, pin_scenarios, pin_flowgraphs, pin_surface):
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            pin(release)
