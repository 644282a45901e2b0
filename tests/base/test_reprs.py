"""What a prompt and a notebook show of the public objects."""

from html.parser import HTMLParser

import numpy as np
from gnuradio import chanlab
from gnuradio.chanlab import PathLoss, Scenario

MARKUP = '<img src=x onerror="a()">&amp;'
FOUR_PATHS = Scenario(
    paths=[
        {"k_factor_db": 6},
        {"delay_s": 250e-9, "power_db": -3},
        {"delay_s": 1e-6, "power_db": -8, "spectrum": "flat"},
        {"delay_s": 2.5e-6, "power_db": -14},
    ],
    max_doppler_hz=70,
    noise={"snr_db": 20},
)


class Shown(HTMLParser):
    """The rows and the text that a browser would make of an object's HTML."""

    def __init__(self, thing):
        super().__init__()
        self.tags, self.rows, self.text = set(), [], ""
        self.feed(thing._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "tr":
            self.rows.append([])

    def handle_data(self, data):
        self.text += f"{data}\n"
        if self.lasttag in ("td", "th"):
            self.rows[-1].append(data)


def test_a_scenarios_repr_is_the_short_code_that_makes_it():
    assert len(repr(FOUR_PATHS)) < 250 and "None" not in repr(FOUR_PATHS)
    assert repr(Scenario.from_profile("eva")) == "Scenario(profile='EVA')"
    assert repr(FOUR_PATHS.paths[1]) == "Path(delay_s=2.5e-07, power_db=-3.0)"
    antennas = {"tx": 2, "rx": 2, "rx_correlation": [[1, 0.5j], [-0.5j, 1]]}
    timeline = [{"duration_s": 1, "profile": "EPA"}, {"duration_s": 2, "profile": "ETU"}]
    for record in (
        FOUR_PATHS,
        FOUR_PATHS.replace(antennas=antennas, normalize=False),
        Scenario(timeline=timeline, loop=True),
        PathLoss(exponent=3.5),
    ):
        assert eval(repr(record)) == record


def test_long_lists_are_cut_and_say_so():
    table = [[index / 100 - 1, 1] for index in range(201)]
    paths = [{"delay_s": index / 3e7, "spectrum": "table", "table": table} for index in range(64)]
    scenario = Scenario(paths=paths)
    assert len(repr(scenario)) < 600 and " more]" in repr(scenario)
    shown = Shown(scenario)
    assert "the first 30 of 64" in shown.text and len(shown.text) < 10_000


def test_a_scenarios_table_has_the_standards_paths():
    rows = Shown(Scenario.from_profile("EVA", speed_m_s=30, carrier_hz=2e9)).rows
    assert ["9", "2.51 µs", "-16.9 dB", "jakes"] in rows
    assert ["RMS delay spread", "356.7 ns"] in rows
    assert ["Maximum Doppler shift", "200.1 Hz"] in rows


def test_every_profile_has_a_table():
    for name in chanlab.profiles():
        assert ["profile", repr(name)] in Shown(Scenario.from_profile(name)).rows


def test_drawn_paths_are_listed_only_with_their_seed():
    scenario = Scenario(arrivals={"model": "saleh_valenzuela"})
    assert "Delay" not in Shown(scenario).text
    tables = [Shown(chanlab.Emulator(scenario, 1e8, seed)).rows[-5:] for seed in (1, 1, 2)]
    assert tables[0] == tables[1] != tables[2]


def test_an_emulator_shows_its_changes():
    emulator = chanlab.Emulator(FOUR_PATHS, 30.72e6, seed=5)
    assert (
        repr(emulator) == "<Emulator: 4 paths, Doppler 70 Hz, SNR 20 dB, 1×1, 30.72 MS/s, seed 5>"
    )
    emulator.set_scenario(Scenario.from_profile("EPA", max_doppler_hz=5))
    assert "EPA" in repr(emulator) and ["7", "410 ns", "-20.8 dB", "jakes"] in Shown(emulator).rows


def test_a_network_lists_its_nodes_and_links():
    link = {"from": "a", "to": "b", "profile": "EVA", "gain_db": -20, "max_doppler_hz": 5}
    nodes = {"a": {}, "b": {"antennas": 2, "noise_db": -60}}
    network = chanlab.Network({"sample_rate_hz": 1e6, "nodes": nodes, "links": [link]}, seed=3)
    assert repr(network) == "<Network: 2 nodes, 1 one-way link, 1 MS/s, seed 3>"
    rows = Shown(network).rows
    assert ["b", "2 antennas", "-60.0 dB"] in rows
    assert ["a", "b", "EVA", "its own", "-20.0 dB", "5 Hz"] in rows


def test_a_sounding_shows_its_figures_and_why_one_is_withheld():
    probe = chanlab.Probe.m_sequence(7)
    sent = np.tile(probe.samples, 6)
    sounding = chanlab.sound(sent + 0.5 * np.roll(sent, 8), probe, 1e6)
    shown, summary = Shown(sounding), sounding.summary()
    assert ["2", "8 µs", "-6.0 dB"] in [row[:3] for row in shown.rows]
    assert summary["withheld"]["doppler_spread_hz"] in shown.text


def test_a_users_text_stays_text(tmp_path):
    link = {"from": MARKUP, "to": "b", "profile": "AWGN"}
    network = chanlab.Network(
        {"sample_rate_hz": 1e6, "nodes": {MARKUP: {}, "b": {}}, "links": [link]}
    )
    missing_file = Scenario(imported={"file": MARKUP})
    for shown in Shown(network), Shown(missing_file):
        assert MARKUP in shown.text and "img" not in shown.tags
