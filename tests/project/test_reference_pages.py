"""The generated pages are those that the code gives now, and tell what it does."""

import pytest
import yaml
from gnuradio import chanlab
from gnuradio.chanlab.base.records import number
from gnuradio.chanlab.scenario.path import Path
from gnuradio.chanlab.scenario.radio import Radio

from helpers import ROOT
from reference import files, markdown, ranges, scenario_keys


@pytest.mark.parametrize("name", files.FILES)
def test_it_is_current(name):
    is_current = (files.DOCS / name).read_text(encoding="utf-8") == files.FILES[name]()
    assert is_current, f"docs/{name} is out of date; run scripts/reference"


def test_units_and_defaults_are_the_keys_own():
    records = Path, Radio, chanlab.PathLoss, chanlab.Scenario
    keys = {key.name: key for record in records for key in scenario_keys.keys_of(record)}
    expected = {
        "nakagami_m": ("", None),
        "speed_m_s": ("m/s", None),
        "carrier_drift_hz_s": ("Hz/s", 0),
        "db_per_m": ("dB/m", None),
        "adc_headroom_db": ("dB", 12),
        "ramp_s": ("s", 0.01),
    }
    assert {name: (keys[name].unit, keys[name].default) for name in expected} == expected


@pytest.mark.parametrize("value", [0, -300, 0.001, 1e-4, 250e-9, 3e4, 1e5, 1e13, 1024, 13.3])
def test_a_printed_number_can_be_typed_back(value):
    assert number()(ranges.number_text(value), "it") == pytest.approx(value, rel=1e-12, abs=0)


def test_plain_text_keeps_its_meaning_as_markdown():
    text = "Up to 2**64, in delay_s or --max-delay; x * y < 1. See docs/limits.md."
    assert markdown.inline(text) == (
        r"Up to `2**64`, in `delay_s` or `--max-delay`; x \* y &lt; 1. "
        "See [docs/limits.md](../limits.md)."
    )


def test_the_manifest_reads_as_the_module_index_reads_it():
    head, description = (ROOT / "MANIFEST.md").read_text().split("\n---\n")
    manifest = yaml.safe_load(head)
    assert all(isinstance(manifest[key], list) for key in ("tags", "author", "copyright_owner"))
    assert manifest["title"] and manifest["gr_supported_version"] and description.strip()
    for key in ("brief", "license"):
        assert f'"{manifest[key]}"' in (ROOT / "pyproject.toml").read_text()
