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
import yaml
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
STATES = [
    {"mean_interval_s": 2e-7, "mean_paths": 4},
    {"mean_interval_s": 2e-6, "path_count_weights": [1]},
]
PANEL = {
    "rows": 2,
    "columns": 4,
    "pattern": "3gpp",
    "downtilt_deg": 6,
    "beams": [{"azimuth_deg": 0, "zenith_deg": 98.5}],
}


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
    "pseudo_markov": {"arrivals": {"model": "pseudo_markov", "decay_s": 2e-6, "states": STATES}},
    "clustered": {
        "profile": "CDL-C",
        "delay_spread_s": 300e-9,
        "travel": {"azimuth_deg": 90},
        "antennas": {"tx": 2, "rx": 2},
    },
    "beam": {
        "profile": "CDL-D",
        "antennas": {"tx_panel": PANEL},
        "polarization": {"tx_slants_deg": [45, -45], "rx_slants_deg": [0, 90]},
    },
    "dipole": {
        "profile": "EPA",
        "polarization": {"tx_turning": {"pattern": "dipole", "time_s": 0.03}},
    },
    "wifi": {
        "profile": "TGn-D",
        "antennas": {"tx": 2, "rx": 2},
        "path_loss": {"environment": "TGn-D", "relative": True},
        "distance_m": 8,
    },
    "disc": {
        "scatterers": {"shape": "disc", "distance_m": 1000, "radius_m": 100},
        "antennas": {"rx": 2, "rx_spacing_wavelengths": 10},
        "uplink": True,
    },
    "ellipse": {"scatterers": {"shape": "ellipse", "distance_m": 200, "max_excess_delay_s": 2e-6}},
    "orbit": {
        "profile": "NTN-TDL-C",
        "delay_spread_s": 5e-9,
        "track": {"orbit": {"altitude_m": 600e3, "elevation_deg": 50}},
    },
    "range": {
        "profile": "AWGN",
        "track": {"range_m": [[0, 9e3], [1, 8.4e3], [2, 7.9e3]], "whole_delay": True},
        "path_loss": {"model": "free_space", "relative": True},
    },
}

NETWORKS = {
    "cell": """sample_rate_hz: 1e6
nodes:
  station: {sends: "zmq:2000,2002", receives: "zmq:2001,2003", noise_db: -50, signal_power: 2}
  near: {sends: "zmq:2101", receives: "zmq:2100", noise_db: -40, signal_power: keyed}
  jammer: {sends: {address: jamming.cf32, loop: true}}
links:
  - {between: [station, near], reciprocal: true, profile: EVA, max_doppler_hz: 70, gain_db: -20}
  - {from: jammer, to: [near, station], scenario: ../scenarios/spectra.yaml, gain_db: -30}
""",
    "walk": """version: 1
sample_rate_hz: 1e6
carrier_hz: 1.8e9
path_loss: {exponent: 3, sigma_db: 4, decorrelation_m: 20}
nodes:
  west: {position_m: [0, 0, 10], noise_db: -125}
  east: {position_m: [200, 0, 10]}
  car: {track_m: [[0, 20, 30, 1.5], [4, 100, 45, 1.5]], noise_db: -125}
links:
  - {between: [west, car], profile: TDL-D, delay_spread_s: 100e-9}
  - {from: east, to: car, profile: CDL-A, delay_spread_s: 100e-9}
""",
}
ECHO = "paths: [{spectrum: static}, {spectrum: static, delay_s: 7.5e-6, power_db: -8}]"
DENSE = "arrivals: {model: exponential, rms_delay_spread_s: 3e-6, taps: 40}\nmax_doppler_hz: 200"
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
    "windowed": (
        "--degree 8 --sps 2",
        60,
        f"{ECHO}\nradio: {{linewidth_hz: 20}}",
        "--max-delay 2e-5",
    ),
    "two_receivers": ("--degree 6", 40, f"{ECHO}\npolarization: {{direct_coupling_db: -9}}", ""),
    "dense": ("--degree 7", 80, DENSE, ""),
}
# The sounding that each replays, the replay's own keys, and the scenario's.
REPLAYS = {
    "replay_windowed": ("windowed", {"loop": True}, {"normalize": False}),
    "replay_dense": ("dense", {"duration_s": 0.008, "lead_s": 4e-6}, {}),
    "replay_cw": ("cw", {}, {}),
    "replay_two_receivers": ("two_receivers", {"loop": True}, {"antennas": {"rx": 2}}),
}
FLOWGRAPHS = (
    *("classical_correlator", "emulate_and_sound", "polarization_diversity"),
    *("sdr_emulator", "sounder_receiver", "two_cells"),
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
    for name, (sounding, keys, others) in REPLAYS.items():
        keys = {"replay": {"sounding": f"../soundings/{sounding}", **keys}, **others}
        (folder / f"scenarios/{name}.yaml").write_text(yaml.safe_dump(keys))
    run(f"export {folder}/scenarios/rays.npz --profile EPA --doppler 50 --duration 0.06 --seed 3")
    (folder / "scenarios/imported.yaml").write_text("imported: {file: rays.npz}\n")
    files = sorted(folder.glob("scenarios/*.yaml"))
    outputs = {file.stem: observe.channel_output(chanlab.Scenario.load(file)) for file in files}
    np.savez(folder / "scenario_outputs.npz", **outputs)
    names = [each["name"] for kind in run("profiles").values() for each in kind]
    np.savez(folder / "profile_outputs.npz", **{n: observe.profile_output(n) for n in names})


def pin_networks(folder):
    (folder / "networks").mkdir()
    outputs = {}
    for name, text in NETWORKS.items():
        (file := folder / f"networks/{name}.yaml").write_text(text)
        outputs[name] = observe.network_output(file)
    np.savez(folder / "network_outputs.npz", **outputs)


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
    for pin in (pin_soundings, pin_scenarios, pin_networks, pin_flowgraphs, pin_surface):
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            pin(release)
