"""The real srsRAN 4G through the emulator. These need root, and SRSRAN to name its folder."""

import re
import signal

import numpy as np
import pytest
from srsran_recipes import Recipe

pytestmark = [pytest.mark.slow, pytest.mark.paced]
LEAST_ANSWERS = 3  # of five; the last may still be on its way, in a cell that is slower than life


@pytest.fixture
def follow(tmp_path):
    recipes = []

    def begin(heading):
        recipes.append(Recipe(heading, tmp_path))
        return recipes[-1].begin()

    yield begin
    for recipe in recipes:
        recipe.close()


def timing_advances(terminal):
    return [int(each) for each in re.findall(r"ta=(\d+)", terminal.text)]


def start_again(recipe, index, kind):
    recipe.terminals[index].stop(kind)
    recipe.terminals[index] = terminal = recipe.start(recipe.commands[index])
    terminal.wait_for("Network attach successful")
    return terminal


def test_one_handset_attaches_at_no_range_and_again_after_ctrl_c_and_a_kill(follow):
    recipe = follow("One handset")
    for kind in signal.SIGINT, signal.SIGKILL, None:
        assert recipe.pings_answered(1) >= LEAST_ANSWERS
        assert timing_advances(recipe.terminals[3])[-1] <= 1  # A step is 78 m.
        if kind:
            start_again(recipe, 3, kind)
    assert "warning" not in recipe.terminals[0].text


def test_the_handset_reads_10_db_idle_and_loaded(follow):
    recipe = follow("The SNR that the handset reads")
    assert recipe.pings_answered(1) >= LEAST_ANSWERS
    recipe.run("ping -q -c 300 -i 0.01 -s 1400 172.16.0.2")
    read_db = np.array(
        re.findall(r" snr=([\d.]+)", (recipe.folder / "phone1/phone.log").read_text()), float
    )
    print("It read", means_db := [read_db[:40].mean(), read_db[-200:].mean()])
    assert len(read_db) > 240 and means_db == pytest.approx([10, 10], abs=0.5)


def test_three_handsets_attach_and_one_comes_back_after_a_kill(follow):
    recipe = follow("A cell of three handsets")
    assert min(map(recipe.pings_answered, (1, 2, 3))) >= LEAST_ANSWERS
    start_again(recipe, 4, signal.SIGKILL)
    assert min(map(recipe.pings_answered, (1, 2, 3))) >= LEAST_ANSWERS
    # A handset that ends in order stores its identity, and all come back with theirs at once.
    for terminal in recipe.terminals[3:]:
        terminal.stop(signal.SIGINT)
    recipe.terminals[3:] = map(recipe.start, recipe.commands[3:])
    for terminal in recipe.terminals[3:]:
        terminal.wait_for("Network attach successful")
    assert min(map(recipe.pings_answered, (1, 2, 3))) >= LEAST_ANSWERS
    assert timing_advances(recipe.terminals[3])[-1] <= 1
    assert "warning" not in recipe.terminals[0].text


def test_two_antennas_carry_two_streams(follow):
    recipe = follow("Two antennas at each end")
    assert recipe.pings_answered(1) >= LEAST_ANSWERS
    recipe.run("ping -q -c 300 -i 0.01 -s 20000 172.16.0.2 || true")
    log = (recipe.folder / "phone1/phone.log").read_text()
    print("Subframes with two blocks:", count := len(re.findall(r"nof_tb=2.*crc=\{OK\W+OK", log)))
    assert count > 100
    assert "warning" not in recipe.terminals[0].text


def test_a_walk_hands_over_soon_after_the_middle(follow):
    recipe = follow("A handover on a walk")
    recipe.start("ip netns exec phone1 ping 172.16.0.1")
    recipe.terminals[3].wait_for("HO successful")
    # The station's count of subframes goes round every 10.24 s.
    preambles = re.findall(r"RACH: +tti=(\d+), cc=\d, pci=(\d)", recipe.terminals[2].text)
    subframe = next(int(tti) for tti, cell in preambles if cell == "6")
    print("It handed over at", time_s := 9 + (subframe / 1000 - 9) % 10.24)
    assert 10 < time_s < 15 and preambles[0][1] == "1"
    assert recipe.pings_answered(1) >= LEAST_ANSWERS
