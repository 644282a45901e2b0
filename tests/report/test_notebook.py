"""plot() draws on the axes that it is given, and a notebook shows each picture once."""

import numpy as np
import pytest
from gnuradio import chanlab
from matplotlib.figure import Figure

OBJECTS = """
import numpy as np
from gnuradio import chanlab
scenario = chanlab.Scenario.from_profile("EPA", max_doppler_hz=50, noise={"snr_db": 30})
probe = chanlab.Probe.m_sequence(7)
emulator = chanlab.Emulator(scenario.replace(antennas={"rx": 2}), 1e6, seed=1)
sounding = chanlab.sound(emulator.process(np.tile(probe.samples, 600)), probe, 1e6)
link = {"between": ["a", "b"], "profile": "AWGN"}
network = chanlab.Network({"sample_rate_hz": 1e6, "nodes": {"a": {}, "b": {}}, "links": [link]})
"""
# Each cell, with the number of pictures that it must show.
CELLS = {
    "{}.plot()": 1,
    "figure = {}.plot()": 1,
    "{}.plot();": 1,
    "display({}.plot())": 1,
    "{}.plot().savefig('a.png')": 1,
    "for _ in range(2):\n    {}.plot()": 2,
    "pass  # after {}": 0,
}
CELLS_WITH_PYPLOT = {"_, axes = plt.subplots()\n{}.plot(axes)": 1, "{}.plot()\nplt.show()": 1}


@pytest.fixture(scope="module")
def made():
    exec(OBJECTS, names := {})
    return names


def titles(figure):
    return [axes.get_title() for axes in figure.axes if axes.get_label() != "<colorbar>"]


def test_a_sounding_draws_on_given_axes_what_its_own_figure_has(made):
    sounding = made["sounding"]
    own = titles(sounding.plot())
    for shape, expected in [((1, 1), own[:1]), ((1, 2), own[:2]), ((2, 2), own), ((4, 1), own)]:
        axes = (figure := Figure()).subplots(*shape)
        assert sounding.plot(axes) is axes and titles(figure) == expected
    sounding.plot((figure := Figure()).subplots(2, 1, squeeze=False))
    assert titles(figure) == own[::2]
    sounding.plot([None, (figure := Figure()).subplots()])
    assert titles(figure) == own[1:2]


def test_a_tone_draws_its_level_on_given_axes():
    probe = chanlab.Probe.cw(256)
    tone = chanlab.sound(np.tile(probe.samples, 200), probe, 1e6)
    assert "Time" in tone.plot(Figure().subplots()).get_xlabel()


def test_a_network_draws_on_given_axes(made):
    axes = (figure := Figure()).subplots()
    assert made["network"].plot(axes) is axes
    assert titles(figure) == titles(made["network"].plot())


@pytest.mark.parametrize("name", ["sounding", "network"])
def test_what_is_no_axes_is_refused(made, name):
    for wrong in "a.png", Figure(), [], Figure().subplots(5):
        with pytest.raises(chanlab.InputError, match="Matplotlib axes"):
            made[name].plot(wrong)


@pytest.mark.slow
@pytest.mark.parametrize("first_line", ["", "%matplotlib inline\nimport matplotlib.pyplot as plt"])
def test_a_real_kernel_shows_each_picture_once(first_line, tmp_path):
    pytest.importorskip("ipykernel")
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    kinds = CELLS | (CELLS_WITH_PYPLOT if "plt" in first_line else {})
    names = "scenario", "sounding", "network"
    pictures = {code.format(name): count for name in names for code, count in kinds.items()}
    sources = [first_line + OBJECTS, *names, "emulator", *pictures]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(each) for each in sources])
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()

    def count(cell, kind):
        return sum(kind in output.get("data", {}) for output in cell.outputs)

    assert [count(cell, "text/html") for cell in notebook.cells[1:5]] == [1] * 4
    assert {cell.source: count(cell, "image/png") for cell in notebook.cells[5:]} == pictures
