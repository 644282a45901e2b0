"""The schema for editors agrees with the loader, which is asked about every case."""

import json
import re
import textwrap
from pathlib import Path

import jsonschema
import pytest
import yaml
from gnuradio import chanlab
from gnuradio.chanlab.base import yaml_text
from gnuradio.chanlab.scenario.sources import profiles

from helpers import ROOT
from reference.scenario_keys import keys_of, nested_records

# The installed copy, which is the one that users are told to take.
SCHEMA = json.loads((Path(chanlab.__path__[0]) / "share/scenario.schema.json").read_text())
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)


class EditorsLoader(yaml.CSafeLoader):
    """Editors read YAML 1.2, in which 900e6 is a number and `yes` is text."""

    def resolve(self, kind, value, implicit):
        if kind is yaml.ScalarNode and implicit[0]:
            if re.fullmatch(r"[-+]?(\.\d+|\d+(\.\d*)?)[eE][-+]?\d+", value):
                return "tag:yaml.org,2002:float"
            if value.lower() in ("yes", "no", "on", "off"):
                return "tag:yaml.org,2002:str"
        return super().resolve(kind, value, implicit)


def complaints(text, loader=EditorsLoader):
    return [error.message for error in VALIDATOR.iter_errors(yaml.load(text, loader))]


def loads(text):
    try:
        chanlab.Scenario.from_dict(yaml_text.parse(text))
    except chanlab.InputError:
        return False
    return True


def assert_accepted(texts):
    for text in texts:
        assert not complaints(text) and not complaints(text, yaml.CSafeLoader), text


def test_it_is_a_schema():
    VALIDATOR.check_schema(SCHEMA)
    assert complaints("[]")


def test_released_scenarios_as_written_and_as_saved():
    files = sorted(ROOT.glob("tests/released/*/scenarios/*.yaml"))
    assert len(files) > 20
    assert_accepted(file.read_text() for file in files)
    assert_accepted(yaml_text.dump(chanlab.Scenario.load(file).to_dict()) for file in files)


def test_the_manuals_scenarios():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    manual = "".join(page.read_text() for page in pages)
    blocks = map(textwrap.dedent, re.findall(r"(?ms)^ *```yaml\n(.*?)^ *```", manual))
    scenarios = list(filter(loads, blocks))
    assert len(scenarios) > 3
    assert_accepted(scenarios)


def test_every_profile_by_name_and_with_its_paths_written_out():
    for name in chanlab.profiles():
        profile = profiles.load(name)
        paths = profile.wifi.draw(None, None).paths if profile.wifi else profile.paths
        written_out = chanlab.Scenario(paths=paths, birth_death=profile.birth_death)
        assert_accepted([f"profile: {name}", yaml_text.dump(written_out.to_dict())])


@pytest.mark.parametrize(
    "keys",
    [
        "carrier_hz: 1e6, max_doppler_hz: 1.5E+1, gain_db: -.5, delay_spread_s: 100.e-9",
        "carrier_hz: '2.4e9', gain_db: −3, max_doppler_hz: 1_000",
        "normalize: no, loop: 'False'",
        "normalize: 1, noise: null, max_doppler_hz: ~",
        "signal_power: Keyed, version: 1",
        "antennas: {tx: 2.0, rx: 0x2, correlation: MEDIUM_A}",
        "antennas: {rx: 2, rx_correlation: [[1, 0.3-0.2j], [0.3 + 0.2i, 1]]}",
        "polarization: {}, path_loss: {environment: Urban}, distance_m: [[0, 1e3], [5, 2e3]]",
        "timeline: [&first {duration_s: 1}, {<<: *first, gain_db: -3}]",
    ],
)
def test_the_ways_in_which_people_write(keys):
    text = f"{{profile: eva, {keys}}}"
    assert loads(text)
    assert_accepted([text])


@pytest.mark.parametrize(
    "text",
    [
        "{profil: EVA}",
        "{profile: EVB}",
        "{profile: EVA, version: 2}",
        "{profile: EVA, noise: {snr: 20}}",
        "{profile: EVA, carrier_hz: 900}",
        "{profile: EVA, carrier_hz: 1e14}",
        "{profile: EVA, carrier_hz: 900 MHz}",
        "{profile: EVA, gain_db: true}",
        "{profile: EVA, gain_db: null}",
        "{profile: EVA, normalize: perhaps}",
        "{profile: EVA, signal_power: 0}",
        "{profile: EVA, antennas: {rx: 1.5}}",
        "{profile: EVA, antennas: {rx: 2, rx_correlation: 1.1}}",
        "{profile: EVA, shadowing: {sigma_db: 8}}",
        "{profile: EVA, path_loss: {}, distance_m: [[-1, 10]]}",
        "{profile: EVA, timeline: [{duration_s: 1, carrier_hz: 1e9}]}",
        "{paths: []}",
        "{paths: [{delay_s: -1e-6}]}",
        "{paths: [{spectrum: jake}]}",
        "{paths: [{spectrum: bigaussian, lobes: [{center_ratio: 2, sigma_ratio: 0.1}]}]}",
    ],
)
def test_mistakes(text):
    assert not loads(text) and complaints(text)


def is_read(read, value):
    try:
        read(value, "it")
    except chanlab.InputError:
        return False
    return True


@pytest.mark.parametrize("record", [chanlab.Scenario, *nested_records()], ids=lambda r: r.__name__)
def test_each_key_has_the_limits_of_its_reader(record):
    described = SCHEMA["definitions"].get(record.__name__, SCHEMA)
    assert described["additionalProperties"] is False
    for key in keys_of(record):
        if key.name == "version":
            continue
        schema = described["properties"][key.name]
        validator = VALIDATOR.evolve(schema=schema)
        read = record.__dataclass_fields__[key.name].metadata["read"]
        limits = [schema[name] for name in schema if name.lower().endswith(("minimum", "maximum"))]
        near = [limit + step * (abs(limit) or 1) for limit in limits for step in (-1e-6, 0, 1e-6)]
        is_text = key.name in ("sounding", "file", "format", "tle", "start_utc")
        for value in () if is_text else (*near, -1e30, -2, 0.5, 3, 1e30):
            assert validator.is_valid(value) == is_read(read, value), (key.name, value)
