"""The Channel Panel's block in Companion's editor, and in the code that it generates."""

import re

import pytest
from editing import complaints

PANEL = "chanlab_channel_panel"


@pytest.fixture
def with_window(editor):
    editor.set(editor.graph.options_block, generate_options="qt_gui")
    return editor


@pytest.mark.parametrize("name", ["a_panel", "z_panel"])
def test_the_channel_is_built_first_whatever_the_ids(with_window, name):
    with_window.place_wired_channel()
    panel = with_window.place(PANEL, name, channel="channel", gui_hint="1, 0, 1, 2")
    assert complaints(panel) == ""
    with_window.platform.Generator(with_window.graph, str(with_window.folder)).write()
    code = (with_window.folder / "edited.py").read_text()
    made = re.findall(r"self\.(\w+) = chanlab\.", code)
    assert made == ["channel", name] and "chanlab.channel_panel(self.channel)" in code
    assert f"addWidget(self.{name}.widget, 1, 0, 1, 2)" in code


def test_mistakes_are_flagged(with_window):
    panel = with_window.place(PANEL, "panel", channel="chanel")
    assert "add one" in complaints(panel)
    channel = with_window.place_wired_channel()
    assert "'chanel'; give one of these: channel" in complaints(panel)
    assert "rename one" in complaints(with_window.set(panel, channel="channel", id="chan"))
    channel.state = "disabled"
    assert "is disabled" in complaints(with_window.set(panel, id="panel"))
    with_window.set(with_window.graph.options_block, generate_options="no_gui")
    assert "needs a window" in complaints(panel)
