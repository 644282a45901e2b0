"""Every notice has its words, and each front end names its own options in them."""

import ast
import functools
import json
import pickle
import re
import string

import numpy as np
import pytest
import yaml
from gnuradio import chanlab
from gnuradio.chanlab import cli
from gnuradio.chanlab.base.notices import Notice, Option, catalogue
from gnuradio.chanlab.cli.flags import COMMAND
from gnuradio.chanlab.network.place import NETWORK_FILE

from helpers import ROOT

PACKAGE = ROOT / "python/chanlab"
TEXTS = {code: text for section in catalogue().values() for code, text in section.items()}
FLAG = re.compile(r"(?<![\w-])--[a-z]")


@functools.cache
@functools.cache
def nodes_of_the_source():
    return [
        (file.relative_to(PACKAGE), node)
        for file in sorted(PACKAGE.rglob("*.py"))
        for node in ast.walk(ast.parse(file.read_text()))
    ]


def is_call_of(node, *names):
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) in names


def test_each_notice_gets_exactly_the_values_that_its_words_use():
    checked = 0
    for file, node in nodes_of_the_source():
        if is_call_of(node, "Notice", "refusal") and isinstance(node.args[0], ast.Constant):
            given = {each.arg for each in node.keywords}
            fields = {name for _, name, *_ in string.Formatter().parse(TEXTS[node.args[0].value])}
            assert None in given or given == fields - {None}, (file, node.lineno)
            checked += 1
    assert checked > 500


def test_each_code_stands_once_and_is_used():
    files = [yaml.safe_load(file.read_text()) for file in PACKAGE.glob("*/notices.yaml")]
    assert sum(len(section) for file in files for section in file.values()) == len(TEXTS)
    constants = {node.value for _, node in nodes_of_the_source() if isinstance(node, ast.Constant)}
    assert not set(TEXTS) - constants


def test_only_the_commands_raise_errors_in_bare_words():
    for file, node in nodes_of_the_source():
        if is_call_of(node, "InputError", "RunError") and file.parts[0] != "cli":
            assert not isinstance(node.args[0], ast.Constant | ast.JoinedStr), (file, node.lineno)


def test_only_the_commands_know_their_flags():
    assert not [code for code, text in TEXTS.items() if FLAG.search(text)]
    nodes = nodes_of_the_source()
    docstrings = {node.value for _, node in nodes if isinstance(node, ast.Expr)}
    for file, node in nodes:
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        # The launcher's flags are Companion's own.
        if is_text and node not in docstrings and file.parts[0] != "cli" and file.stem != "launch":
            assert not FLAG.search(node.value), (file, node.lineno)


def test_every_option_in_a_notice_is_a_flag_of_some_command():
    commands = next(each for each in cli._parser()._actions if each.choices).choices
    flags = {flag for parser in commands.values() for flag in parser._option_string_actions}
    options = {name for text in TEXTS.values() for name in re.findall(r"<([a-z]\w*)", text)}
    assert len(options) > 40
    assert not {COMMAND.name(option) for option in options} - flags


def test_each_front_end_names_an_option_in_its_own_way():
    notice = Notice("sample_type_doubtful", name="{a} <force>", used="cf32", likely="ci16")
    assert notice.worded(COMMAND).endswith("give --format ci16")
    assert notice.worded(NETWORK_FILE).endswith("give format: ci16")
    assert str(notice).endswith("give sample_format=ci16")
    assert str(notice).startswith("{a} <force> was read")  # A user's text stays text.
    assert notice.about("node a", NETWORK_FILE).worded(COMMAND).endswith("format: ci16")


def test_python_and_the_command_get_one_code_in_their_own_words(sound):
    probe = chanlab.Probe.m_sequence(8)
    sent = np.tile(probe.samples, 30)
    received = sent + 0.5 * np.roll(sent, 60)
    with pytest.warns(UserWarning, match="raise max_delay_s"):
        summary = chanlab.sound(received, probe, 1e6, max_delay_s=20e-6).summary()
    printed = sound(received, "--degree", 8, "--max-delay", 20e-6)
    assert "raise --max-delay" in printed["warnings"][0]
    assert summary["warning_codes"] == printed["warning_codes"][:1] == ["response_outside_window"]


def test_a_stored_notice_is_worded_by_its_reader():
    inner = Notice("setting_differs", option=Option("gain_db"), then=np.float32(3), now=np.int64(4))
    notice = Notice("calibration_settings_differ", changes=[inner]).about("room")
    restored = Notice.restored(json.loads(json.dumps(notice.stored())))
    assert (restored.code, restored.worded(COMMAND)) == (notice.code, notice.worded(COMMAND))
    assert "--gain 3 (not 4)" in restored.worded(COMMAND)


@pytest.mark.parametrize("change", [{"code": "of_a_later_release"}, {"values": {}}, {"values": 3}])
def test_a_stored_notice_that_no_longer_fits_keeps_its_text(change):
    notice = Notice("tagged_losses", lost_samples=7)
    assert str(Notice.restored(notice.stored() | change)) == str(notice)


def test_an_error_keeps_its_notice_between_processes():
    with pytest.raises(chanlab.InputError) as caught:
        chanlab.Probe.m_sequence(99)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.notice.code, error.notice.values["value"]) == ("not_whole", 99)
    assert error.args == (str(caught.value),)
