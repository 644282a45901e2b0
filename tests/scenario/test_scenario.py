import dataclasses

import pytest
from gnuradio import chanlab

EXAMPLE = """\
version: 1
carrier_hz: 900e6
speed_m_s: 1.5
paths:
  - {delay_s: 0, power_db: 0, spectrum: jakes, k_factor_db: 6, los_doppler_hz: 3}
  - {delay_s: 1e-06, power_db: -10, spectrum: static, doppler_shift_hz: -4, phase_deg: 90}
normalize: true
noise: {snr_db: 20}  # µ
"""


def load(tmp_path, content):
    file = tmp_path / "scenario.yaml"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return chanlab.Scenario.load(file)


def test_exponents_are_numbers(tmp_path):
    scenario = load(tmp_path, EXAMPLE)
    assert (scenario.carrier_hz, scenario.paths[1].delay_s) == (900e6, 1e-6)


def test_is_immutable_and_survives_saving(tmp_path):
    scenario = load(tmp_path, EXAMPLE)
    with pytest.raises(dataclasses.FrozenInstanceError):
        scenario.speed_m_s = 3
    scenario.save(tmp_path / "copy.yaml")
    assert chanlab.Scenario.load(tmp_path / "copy.yaml") == scenario


@pytest.mark.parametrize(
    "content",
    [
        EXAMPLE.encode("utf-8-sig"),
        EXAMPLE.encode("utf-16"),
        EXAMPLE.encode("utf-16-be"),
        EXAMPLE.encode("cp1252"),
        EXAMPLE.replace("\n", "\r\n"),
        EXAMPLE.replace("\n", "\r"),
        EXAMPLE.upper(),
        EXAMPLE.replace(" ", "\u00a0").replace("-10", "−10"),
        f"---\n{EXAMPLE}...\n",
    ],
)
def test_files_as_editors_save_them(tmp_path, content):
    assert load(tmp_path, content) == load(tmp_path, EXAMPLE)


BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12)
)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("profile: EVB", "unknown profile 'EVB'.*EVA"),
        ("profile: EVA\nmax_dopler_hz: 5", "max_dopler_hz.*did you mean max_doppler_hz"),
        ("paths: [{delay_s: .nan}]", r"paths\[0\]: delay_s is '.nan'"),
        ("paths: [{power_db: nan}]", "power_db is 'nan'; give a finite"),
        ("paths: [{delay_s: -1e-9}]", "delay_s is -1e-09"),
        ("paths: [{delay_s: 5 ns}]", "'5 ns'.*no unit"),
        ("paths: [{power_db: -1,5}]", "decimal point"),
        ("paths: []", "paths has 0 entries"),
        ("paths: [{los_doppler_hz: 3}]", "add k_factor_db"),
        ("profile: EVA\npaths: [{}]", "profile and paths"),
        ("profile: EVA\nprofile: EPA", "line 2.*twice"),
        ("profile: EVA\nPROFILE: EPA", "twice"),
        ("profile: EVA\nspeed_m_s: 3", "carrier_hz"),
        ("profile: EVA\ncarrier_hz: 900", "900e6"),
        ("profile: EVA\nnoise: {}", "snr_db is missing"),
        ("version: 2\nprofile: EVA", "upgrade"),
        ("paths:\n\t- {}", "tabs"),
        ("", "no YAML"),
        ("just words", "keys and values"),
        pytest.param("[" * 100_000, "nested", id="deep"),
        pytest.param(BOMB, "values", id="aliases"),
        pytest.param("#" * 2_000_000, "over", id="large"),
    ],
)
def test_bad_files_are_named(tmp_path, content, message):
    with pytest.raises(chanlab.InputError, match=message):
        load(tmp_path, content)


@pytest.mark.parametrize(
    ("keys", "rate_hz", "message"),
    [
        ({"profile": "EVA", "max_doppler_hz": 50_001}, 1e6, "50001 Hz.*limit of 50000"),
        ({"paths": [{"spectrum": "static", "doppler_shift_hz": -6e4}]}, 1e6, "-60000"),
        ({"paths": [{"delay_s": 250}]}, 1e6, "delay_s is 250.*limit"),
        ({"profile": "EVA", "max_doppler_hz": 70}, 30.72, "30.72e6"),
        ({"profile": "EVA"}, 30.72, "30.72e6"),
        ({"profile": "EVA"}, float("nan"), "sample_rate_hz is nan"),
        ({"profile": "EVA"}, 0, "sample_rate_hz is 0"),
    ],
)
@pytest.mark.parametrize("make", [chanlab.Emulator, chanlab.fading_channel])
def test_limits_are_refused_at_construction(make, keys, rate_hz, message):
    with pytest.raises(chanlab.InputError, match=message):
        make(chanlab.Scenario.from_dict(keys), rate_hz)
