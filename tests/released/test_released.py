"""What each release made and offered still opens, and means the same."""

import importlib.util
import json
from pathlib import Path

import numpy as np
import observe
import pytest
from gnuradio import chanlab

from helpers import ROOT, error_db, needs_gnuradio

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/surface.json"))
SAME_CHANNEL_DB = -50
# A scenario leaves out what has its default. In very short steps, a release took Jakes paths for
# static or flat ones, and so wrote these keys.
BY_CHANCE = {f"scenario.timeline[].paths[].{key}" for key in ("phase_deg", "spectrum")}


def each(pattern):
    files = [file for release in RELEASES for file in sorted(release.glob(pattern))]
    assert files
    return pytest.mark.parametrize("file", files, ids=lambda file: "/".join(file.parts[-3::2]))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


def pinned(release, section):
    return json.loads((release / "surface.json").read_text())[section]


def assert_same_channel(output, expected):
    assert output.shape == expected.shape
    for port, expected_port in zip(np.atleast_2d(output), np.atleast_2d(expected), strict=True):
        assert error_db(port, expected_port) < SAME_CHANNEL_DB


@each("scenarios/*.yaml")
def test_a_seed_keeps_its_channel(file):
    expected = np.load(file.parents[1] / "scenario_outputs.npz")[file.stem]
    assert_same_channel(observe.channel_output(chanlab.Scenario.load(file)), expected)


@each("networks/*.yaml")
def test_a_seed_keeps_its_network(file):
    expected = np.load(file.parents[1] / "network_outputs.npz")[file.stem]
    assert_same_channel(observe.network_output(file), expected)


def test_a_seed_keeps_the_channel_of_every_profile(release):
    outputs = np.load(release / "profile_outputs.npz")
    errors_db = {name: error_db(observe.profile_output(name), outputs[name]) for name in outputs}
    assert len(errors_db) > 50
    assert not {name for name, error in errors_db.items() if not error < SAME_CHANNEL_DB}


def is_dense(link):
    """The paths of a dense channel only stand for its profile, and another list may do as well."""
    return "profile" in link.get("estimators", {}).get("rms_delay_spread_s", "")


def assert_same_link(now, then):
    """A better estimator may move a figure a little; a misread file moves it far."""
    assert now["snapshots"] == then["snapshots"]
    assert now["total_gain_db"] == pytest.approx(then["total_gain_db"], abs=0.3)
    assert now["rms_delay_spread_s"] == pytest.approx(then["rms_delay_spread_s"], rel=0.03)
    if is_dense(now):
        return
    for path, old_path in zip(now["paths"], then["paths"], strict=True):
        assert path["delay_s"] == pytest.approx(old_path["delay_s"], rel=0.02)
        for level in old_path.keys() & {"power_db", "gain_db"}:
            assert path[level] == pytest.approx(old_path[level], abs=0.3)


@each("soundings/*")
def test_a_stored_sounding_gives_its_figures(command, file):
    then = json.loads((file.parents[1] / "analyses.json").read_text())[file.name]
    now = command.json("analyze", file)
    assert not observe.key_paths(then) - observe.key_paths(now)
    for key in ("probe", "sample_rate_hz", "averages", "gaps", "cfo_hz"):
        assert now[key] == then[key]
    slack = 1 if is_dense(now) else 0.1
    assert now["first_period_sample"] == pytest.approx(then["first_period_sample"], abs=slack)
    for link, old_link in zip(now.get("links", [now]), then.get("links", [then]), strict=True):
        assert_same_link(link, old_link)
    assert command.json("fit", file, "--out", "fit.yaml")["scenario"]["paths"]


def test_flowgraphs_compile_to_the_same_channels_and_probes(
    release, application, tmp_path, monkeypatch
):
    needs_gnuradio("grc", "qtgui", "soapy")
    monkeypatch.chdir(tmp_path)
    contents = observe.flowgraph_contents(sorted(release.glob("flowgraphs/*.grc")), tmp_path)
    for name, objects in json.loads((release / "flowgraphs.json").read_text()).items():
        for block, then in objects.items():
            if isinstance(then, dict):
                scenarios = map(chanlab.Scenario.from_dict, (contents[name][block], then))
                assert next(scenarios) == next(scenarios)
            else:
                assert contents[name][block] == then


def test_every_call_still_binds(release):
    """Arguments keep their places and defaults, and new ones are optional."""
    names = observe.python_names()
    for name, then in pinned(release, "python").items():
        assert name in names
        if then is None:
            continue
        now = names[name]
        by_place = [argument for argument in then if argument[0] != "*"]
        assert now[: len(by_place)] == by_place, name
        old, new = ({argument.lstrip("*") for argument in each} for each in (then, now))
        assert old <= new, name
        assert all("=" in argument for argument in new - old), name


def test_every_flag_is_still_taken(release):
    commands = observe.command_flags()
    for command, then in pinned(release, "flags").items():
        now = commands[command]
        assert {flag: now[flag]["values"] for flag in then} == {
            flag: rule["values"] for flag, rule in then.items()
        }
        assert all(then[flag]["required"] for flag, rule in now.items() if rule["required"])


def test_every_block_keeps_its_parameters_and_choices(release):
    blocks = observe.block_parameters()
    for block, then in pinned(release, "blocks").items():
        for parameter, choices in then.items():
            assert set(choices) <= set(blocks[block][parameter]), (block, parameter)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """What each command prints today. It serves every release."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("commands"))
        return observe.json_keys()


def test_every_json_key_is_still_printed(release, results):
    has_radios = importlib.util.find_spec("gnuradio.soapy")  # conda packs that part apart.
    for name, then in pinned(release, "json").items():
        if "soapy:" in observe.COMMAND_LINES[name] and not has_radios:
            continue
        assert results[name]["status"] == then["status"], name
        assert set(then["keys"]) - set(results[name]["keys"]) <= BY_CHANCE, name


def test_every_header_is_still_installed(release):
    for name in (release / "headers.txt").read_text().split():
        assert (ROOT / ".venv/include/gnuradio/chanlab" / name).exists()


def test_objects_keep_the_attributes_that_the_manual_names(tmp_path):
    """These are set on each object, so that no list of a class's members shows them."""
    probe, scenario = chanlab.Probe.m_sequence(5), chanlab.Scenario.from_profile("EPA")
    assert (probe.samples.shape, len(probe), probe.taps) == ((31,), 31, 31)
    emulator, block = (
        kind(scenario, 1e6, 3) for kind in (chanlab.Emulator, chanlab.fading_channel)
    )
    assert (emulator.seed, emulator.latency_samples) == (3, 11)
    assert (block.seed, block.latency_samples, block.gains_per_item) == (3, 11, 7)
    assert chanlab.sliding_correlator(probe, 1e6).lead_taps == 3
    classical = chanlab.classical_correlator(probe, 1e6, 100)
    assert (classical.delays_s[1], classical.sweep_s) == pytest.approx((1e-6, 3.1e-3))
    assert chanlab.recorder(probe, 1e6, tmp_path / "new").folder == tmp_path / "new"
    assert chanlab.RunError("why", snapshots=0).facts == {"snapshots": 0}
