"""Every key that is accepted changes the output, or else a notice names it."""

import dataclasses
import json
import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.base import forms

from helpers import white_noise

RATE_HZ, SAMPLES = 1e5, 3000
CARRIER = {"carrier_hz": 1e9}
MOVING = {**CARRIER, "speed_m_s": 60}
STATIC = [{"spectrum": "static"}, {"spectrum": "static", "delay_s": 2e-5}]
RICE = [{"k_factor_db": 3}, {"delay_s": 2e-5}]
PAIRS = {"antennas": {"tx": 2, "rx": 2}}
DRIVE = {"path_loss": {"exponent": 3}, "distance_m": [[0, 5], [0.03, 30]]}
OWN = {"max_doppler_hz": 90, "noise": {"snr_db": 9}, "polarization": {}, "paths": RICE}
OWN |= {"shadowing": {"sigma_db": 3, "decorrelation_m": 1}, "duration_s": 0.01}
BASES = {
    "static": {**MOVING, **PAIRS, "paths": STATIC, "radio": {}, **DRIVE},
    "rice": {**MOVING, **PAIRS, "paths": RICE, "polarization": {}, "noise": {"snr_db": 9}},
    "hopping": {**MOVING, "birth_death": {"delays_s": [0, 1e-5, 3e-5, 6e-5], "hop_s": 0.004}},
    "own stages": {**CARRIER, "timeline": [OWN, OWN]},
    "one path": {**MOVING, "paths": [{}], "antennas": {}, "polarization": {"rx_slants_deg": [0]}},
    "standing": {"paths": STATIC, "polarization": {}},
    "own doppler": {**CARRIER, "paths": [{"max_doppler_hz": 50}], **PAIRS},
    "static stages": {
        **MOVING,
        "paths": STATIC,
        "timeline": [{"duration_s": 0.01, "gain_db": gain} for gain in (0, -3)],
    },
    "walk": {
        **MOVING,
        "arrivals": {"model": "poisson", "mean_interval_s": 2e-5, "decay_s": 2e-5},
        "polarization": {},
        "walk": {"area_m": 0.3, "areas": 4, "spread_range_s": [1e-5, 3e-5]},
    },
    "panels": {
        **MOVING,
        "scatterers": {"shape": "disc", "distance_m": 900, "radius_m": 700, "count": 4},
        "antennas": {"tx_panel": {}, "rx_panel": {"rows": 2, "columns": 2, "pattern": "3gpp"}},
    },
    "street": {**MOVING, **PAIRS, "street": {"width_m": 90, "distance_m": 50}},
    "shadowed": {
        **MOVING,
        **DRIVE,
        "profile": "SUI-3",
        "shadowing": {"sigma_db": 3, "decorrelation_m": 1},
    },
    "track": {**CARRIER, "profile": "AWGN", "track": {"range_m": 9e3}},
    "interfered": {
        "profile": "AWGN",
        "interference": [
            {"kind": "tone", "sir_db": 9, "on_s": 0.001, "off_s": 0.002},
            {"kind": "noise", "sir_db": 9, "bandwidth_hz": 9e3},
            {"kind": "impulses", "sir_db": 9, "impulse_s": 1e-4, "impulsive_index": 0.5},
        ],
    },
}
# Two values for each unit, which both act within the samples that are compared.
BY_ENDING = {
    "_s": (0.002, 0.003),
    "delay_s": (1e-5, 4e-5),
    "spread_s": (1e-5, 4e-5),
    "_m_s": (20, 50),
    "_hz_s": (70, 200),
    "_hz": (70, 200),
    "_db": (1, 2),
    "_deg": (20, 50),
    "_m": (2, 3),
    "": (0.3, 0.6),
}
# The carrier is also a label. A last stage holds for ever, but needs a duration like the others.
# Powers that already sum to 1 are normalised to themselves.
EXEMPT = {("carrier_hz",), ("normalize",), ("timeline", 1, "duration_s")}


def two_values(name, form):
    if isinstance(form, forms.Either):
        return two_values(name, form.first)
    if isinstance(form, forms.Flag):
        return True, False
    if isinstance(form, forms.WholeNumber):
        return form.lowest + 1, form.lowest + 2
    if isinstance(form, forms.Choice):
        options = [each for each in form.options() if each != "rice"]
        return options[0], options[-1]
    if isinstance(form, forms.ListOf) and (values := two_values(name, form.item)):
        return [[value] * max(1, form.fewest) for value in values]
    if isinstance(form, forms.Number):
        return BY_ENDING[max((each for each in BY_ENDING if name.endswith(each)), key=len)]
    return None


def places_in(kind, keys, place=()):
    """Yields every key of every record that is there, given or not, with two values for it."""
    for field in dataclasses.fields(kind):
        form, given = forms.form_of(field.metadata["read"]), keys.get(field.name)
        if isinstance(form, forms.Keys) and given is not None:
            yield from places_in(form.record, given, (*place, field.name))
        elif isinstance(getattr(form, "item", None), forms.Keys):
            for index, item in enumerate(given or ()):
                yield from places_in(form.item.record, item, (*place, field.name, index))
        elif values := two_values(field.name, form):
            yield (*place, field.name), values


def outcome(base, place, value):
    """Returns the output, and whether a warning names the key. A refusal gives None."""
    holder = keys = json.loads(json.dumps(base))
    for step in place[:-1]:
        holder = holder[step]
    holder[place[-1]] = value
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            scenario = chanlab.Scenario.from_dict(keys)
            emulator = chanlab.Emulator(scenario, RATE_HZ, seed=3)
        except chanlab.InputError:
            return None
    name = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in place)[1:]
    named = re.findall(r"[\w.\[\]]+", " ".join(str(w.message).split(", since")[0] for w in caught))
    is_named = name in named or place[0] in named
    return emulator.process(white_noise((scenario.inputs, SAMPLES))), is_named


@pytest.mark.parametrize("name", BASES)
def test_each_key_changes_the_output_or_is_named_but_never_both(name):
    silent, blamed, changed = [], [], 0
    for place, values in places_in(chanlab.Scenario, BASES[name]):
        outcomes = [outcome(BASES[name], place, value) for value in values]
        if not all(outcomes) or place in EXEMPT:
            continue
        (first, second), are_named = zip(*outcomes, strict=True)
        tolerance = 1e-5 * abs(first).max()
        if first.shape == second.shape and np.allclose(first, second, 0, tolerance):
            silent += [place] * (not any(are_named))
        else:
            blamed += [place] * all(are_named)
            changed += 1
    assert changed and not silent and not blamed


@pytest.mark.parametrize("options", [(), ("--every", 0.01), ("--replay",)])
def test_a_fitted_scenario_has_no_idle_key(command, options):
    command.json("probe", "tx.sigmf-meta", "--degree", 6, "--periods", 500, "--rate", 1e6)
    command.json(
        "emulate",
        "tx",
        "rx.sigmf-meta",
        "--profile",
        "ETU",
        "--doppler",
        300,
        "--seed",
        1,
        "--snr",
        30,
    )
    command.json("sound", "rx", "--out", "room")
    command.json("fit", "room", "--out", "s.yaml", *options)
    result = command.json("emulate", "tx", "out.cf32", "--scenario", "s.yaml")
    assert "key_does_nothing" not in result["warning_codes"]


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"paths": STATIC, "antennas": {"rx": 2, "correlation": "high"}}, "antennas.correlation"),
        ({"profile": "BirthDeath", "k_factor_db": 6}, "k_factor_db"),
        ({"profile": "AWGN", **DRIVE, **CARRIER, "path_loss": {"corner_db": 9}}, "corner_db"),
    ],
)
def test_a_command_and_a_network_name_the_key(command, keys, named):
    Path("s.yaml").write_text(json.dumps(keys))
    link = {"from": "a", "to": "b", "scenario": "s.yaml"}
    network = {"sample_rate_hz": 1e6, "nodes": {"a": {}, "b": {}}, "links": [link]}
    Path("n.yaml").write_text(json.dumps(network))
    for line in "export o.npz --scenario s.yaml --duration 0.01", "network n.yaml --check":
        result = command.json(*line.split())
        assert named in result["warnings"][result["warning_codes"].index("key_does_nothing")]
