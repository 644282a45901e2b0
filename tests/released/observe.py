"""What a user can see of the installed gr-chanlab. A release and today's code are seen alike."""

import argparse
import contextlib
import importlib.util
import inspect
import io
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import yaml
from gnuradio import chanlab, gr
from gnuradio.chanlab import cli

RATE_HZ, SEED = 1e6, 7
BLOCKS = Path(chanlab.__path__[0]) / "share/grc"

TABLES = {
    "losses.csv": "distance_m,loss_db\n5,61.2\n12,73\n30,83.1\n85,99.4\n",
    "where.csv": "file,distance_m\np1,10\np2,20\np3,40\n",
    "survey.csv": "location,place,scan,distance_m,level_db\nfront,outside,vertical,100,-50\n"
    "hall,inside,vertical,106,-71\nhall,inside,broadside,106,-79\n",
    "sweep.csv": "frequency_hz,real,imag\n"
    + "".join(f"{1e9 + 1e6 * k},{1 + np.cos(k) / 2},{-np.sin(k) / 2}\n" for k in range(64)),
    "dual.yaml": "profile: Rayleigh\nmax_doppler_hz: 50\npolarization: {}\n",
    "net.yaml": "sample_rate_hz: 2e6\nnodes:\n  a: {sends: tx.sigmf-meta, signal_power: keyed}\n"
    "  b: {receives: heard.cf32, noise_db: -40}\nlinks: [{from: a, to: b, profile: AWGN}]\n",
}
OF_THE_MACHINE = {"installation[].remedy"}  # It stands only where something is missing.
RADIO = "soapy:driver=chanlab_sim --rate 1e6 --frequency 1e9 --gain 0"
CODE, FADING = "--degree 7 --sps 2", "--profile ETU --doppler 100 --snr 30 --seed 1"
# In order: each line may read what those before it wrote.
COMMAND_LINES = {
    "plan": "plan --bandwidth 5e6 --max-delay 5e-6 --doppler 100",
    "probe": f"probe tx.sigmf-meta {CODE} --periods 600 --rate 2e6",
    "emulate": f"emulate tx.sigmf-meta site/p1.sigmf-meta {FADING}",
    "emulate lower": f"emulate tx.sigmf-meta site/p2.sigmf-meta {FADING} --headroom 9",
    "emulate lowest": f"emulate tx.sigmf-meta site/p3.sigmf-meta {FADING} --headroom 17",
    "emulate dual": "emulate tx.sigmf-meta dual.sigmf-meta --scenario dual.yaml --snr 30 --seed 1",
    "sound": f"sound site/p1.sigmf-meta {CODE} --out room",
    "sound live": f"sound site/p1.sigmf-meta {CODE} --live",
    "sound dual": f"sound dual.sigmf-meta {CODE}",
    "sound calibrated": f"sound site/p1.sigmf-meta {CODE} --calibration tx.sigmf-meta",
    "sound in vain": "sound site/p1.sigmf-meta --degree 10",
    "analyze": "analyze room",
    "analyze sweep": "analyze sweep.csv",
    "fit": "fit room --replay --out fit.yaml",
    "pathloss": "pathloss losses.csv --frequency 2.4e9",
    "survey": "survey survey.csv",
    "budget": "budget --frequency 900e6 --distance 2000 --tx-power 30 --bandwidth 30e3 "
    "--required-snr 20 --delay-spread 1e-6",
    "ber": "ber --profile Rayleigh --doppler 100 --modulation bpsk --symbol-rate 1e4 --ebn0 10 "
    "--bits 1000 --workers 1",
    "campaign": f"campaign site {CODE} --positions where.csv --out results --workers 1",
    "bench": "bench --profile Rayleigh --doppler 10 --rate 1e6",
    "profiles": "profiles",
    "profile": "profiles EVA",
    "export": "export rays.npz --profile EPA --doppler 50 --duration 0.01 --seed 1",
    "network check": "network net.yaml --check",
    "network": "network net.yaml",
    "analyze steps": "analyze room --every 0.02",
    "fit steps": "fit room --every 0.02 --out steps.yaml",
    "emulate to a radio": f"emulate tx.sigmf-meta {RADIO.replace('1e6', '2e6')} {FADING}",
    "probe to a radio": f"probe {RADIO} {CODE} --duration 0.1",
    "doctor of a radio": f"doctor --radio {RADIO} --duration 0.5",
}


def _chirps(ports, samples, period=997):
    """One for each port, within the band in which the emulator is true."""
    periods = period + np.arange(ports)[:, None]
    return np.exp(0.35j * periods * np.sin(2 * np.pi * np.arange(samples) / periods))


def channel_output(scenario, samples=60_000, kept=128):
    """Even picks from a seeded run."""
    emulator = chanlab.Emulator(scenario, RATE_HZ, SEED)
    output = emulator.process(_chirps(scenario.inputs, samples))
    return output[..., np.linspace(100, 0.99 * samples, kept).astype(int)]


def network_output(file, samples=60_000, kept=128):
    """Even picks from a seeded run, with a row for each antenna that receives."""
    network = chanlab.Network.load(file, SEED)
    sent = {
        name: _chirps(ports, samples, 900 + 10 * index)
        for index, (name, ports) in enumerate(network.senders.items())
    }
    heard = np.vstack(list(network.process(sent).values()))
    return heard[:, np.linspace(100, 0.99 * samples, kept).astype(int)]


def profile_output(name):
    return channel_output(chanlab.Scenario.from_profile(name, max_doppler_hz=200), 20_000, 24)


def run_command(line):
    """Its status and its JSON."""
    if "--live" in line or "soapy:" in line:  # it takes over signals and file descriptors
        program = [sys.executable, Path(sys.executable).with_name("chanlab")]
        done = subprocess.run([*program, *shlex.split(line), "--json"], capture_output=True)
        return done.returncode, json.loads(done.stdout)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        status = cli.main([*shlex.split(line), "--json"])
    return status, json.loads(printed.getvalue())


def key_paths(value, prefix=""):
    """Every key at every depth, as in "paths[].delay_s"."""
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, f"{prefix}[]")}
    if not isinstance(value, dict):
        return set()
    named = {f"{prefix}.{key}".lstrip("."): item for key, item in value.items()}
    return set(named).union(*(key_paths(item, path) for path, item in named.items()))


def json_keys():
    """It writes into the current folder."""
    Path("site").mkdir()
    for name, text in TABLES.items():
        Path(name).write_text(text)
    results = {name: run_command(line) for name, line in COMMAND_LINES.items()}
    return {
        name: {"status": status, "keys": sorted(key_paths(result) - OF_THE_MACHINE)}
        for name, (status, result) in results.items()
    }


def _arguments(function):
    """Each as "name", "name=default", and with a leading "*" if it is keyword-only."""
    described = []
    for parameter in inspect.signature(function).parameters.values():
        mark = {parameter.KEYWORD_ONLY: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        described.append(f"{mark}{parameter.name}{default}")
    return described


def python_names():
    """Each public name and member, with its arguments if Python can tell them."""
    inherited = {*dir(gr.sync_decimator), *dir(gr.hier_block2), *dir(ValueError)}
    found = {name: getattr(chanlab, name) for name in chanlab.__all__}
    found |= {
        f"grc.{name}": getattr(chanlab.grc, name) for name in ("scenario", "probe", "at_rate")
    }
    for name, kind in list(found.items()):
        members = set(dir(kind)) - inherited if inspect.isclass(kind) else ()
        found |= {f"{name}.{each}": getattr(kind, each) for each in members if each[0] != "_"}
    described = dict.fromkeys(sorted(found))
    for name in described:
        with contextlib.suppress(TypeError, ValueError):
            described[name] = _arguments(found[name])
    del described["Probe"]  # it is made by its class methods
    return described


def command_flags():
    """For each command and flag: how many values it takes, and whether it is needed."""
    actions = cli._parser()._actions
    (commands,) = (each for each in actions if isinstance(each, argparse._SubParsersAction))
    return {
        name: {
            flag: {"values": action.nargs, "required": action.required}
            for action in parser._actions
            for flag in action.option_strings or [action.metavar]
        }
        for name, parser in commands.choices.items()
    }


def block_parameters():
    """For each block id and parameter, the choices of its drop-down."""
    definitions = [yaml.safe_load(file.read_text()) for file in sorted(BLOCKS.glob("*.yml"))]
    return {
        block["id"]: {each["id"]: each.get("options", []) for each in block["parameters"]}
        for block in definitions
    }


def flowgraph_contents(files, folder):
    """Compiles and builds each flowgraph, and describes our objects in it."""
    environment = {**os.environ, "HOME": str(folder), "GRC_BLOCKS_PATH": str(BLOCKS)}
    line = [sys.executable, Path(gr.prefix(), "bin/grcc"), "-o", folder, *files]
    subprocess.run(line, env=environment, check=True, capture_output=True)
    contents = {}
    for file in files:
        spec = importlib.util.spec_from_file_location(file.stem, folder / f"{file.stem}.py")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        contents[file.stem] = {
            name: _described(value)
            for name, value in vars(getattr(module, file.stem)()).items()
            if type(value).__name__ in chanlab.__all__
        }
    return contents


def _described(value):
    if isinstance(value, chanlab.Probe):
        return value.description
    if isinstance(value, chanlab.fading_channel):
        return value.scenario.to_dict()
    return type(value).__name__
