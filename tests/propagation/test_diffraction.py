"""Knife edges and rows of buildings, against closed forms and numerical sums."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import db, flat_fading
from validation.path_loss import (
    CARRIER_HZ,
    EDGE_CASES,
    ROW_CASES,
    WAVELENGTH_M,
    edge_keys,
    edges_db,
    itu_db,
    midway_edge_db,
    rows_db,
    summed_edges_db,
)

STATIC = [{"spectrum": "static"}]
WALLS = (10, 2, [(1000, 20), (1030, 15)])
TOWN = {
    "model": "walfisch_bertoni",
    "tx_height_m": 30,
    "rx_height_m": 1.5,
    "building_height_m": 10,
    "building_spacing_m": 40,
}


def test_one_edge_is_near_the_approximation_of_p526():
    v = np.linspace(-0.7, 5, 20)
    assert midway_edge_db(v) == pytest.approx(itu_db(v), abs=0.13)


@pytest.mark.parametrize("case", EDGE_CASES.values(), ids=EDGE_CASES)
def test_edges_match_huygens_sum(case):
    at_m = np.array([600, 900, 3000])
    assert edges_db(case, at_m) == pytest.approx(summed_edges_db(case, at_m), abs=0.05)


@pytest.mark.parametrize("lift_m", [0, 1e-9, 1e-3, -1e-3])
@pytest.mark.parametrize(("first_m", "second_m"), [(200, 400), (50, 500), (299, 301)])
def test_two_grazing_edges_leave_the_closed_form(first_m, second_m, lift_m):
    edges = [(first_m, 10 + first_m / 30 + lift_m), (second_m, 10 + second_m / 30)]
    between_m, last_m = second_m - first_m, 600 - second_m
    field = 0.5 - np.arctan(np.sqrt(between_m * 600 / (first_m * last_m))) / (2 * np.pi)
    assert edges_db((10, 30, edges), 600) == pytest.approx(-2 * db(field), abs=0.01)


def test_two_edges_are_reciprocal_and_one_far_below_does_not_count():
    forth, back = (10, 2, [(30, 40), (50, 35)]), (2, 10, [(10, 35), (30, 40)])
    assert edges_db(forth, 60) == pytest.approx(edges_db(back, 60))
    high, low = (4000, 3020), (2000, 0)
    alone_db = edges_db((3000, 3000, [high]), 6000)
    assert edges_db((3000, 3000, [low, high]), 6000) == pytest.approx(alone_db, abs=0.05)


@pytest.mark.parametrize("rx_height_m", [2, 15, 17, 20, 40])
def test_the_loss_has_no_jump_as_the_receiver_passes_the_edges(rx_height_m):
    at_m = np.arange(999, 1060, WAVELENGTH_M / 100)
    loss_db = edges_db((10, rx_height_m, WALLS[2]), at_m)
    assert loss_db[at_m <= 1000] == pytest.approx(0, abs=1e-9)
    assert np.abs(np.diff(loss_db)).max() < 1  # 60 dB over a wavelength would be that steep


def test_edges_add_to_any_model_and_reach_the_emulator():
    keys = edge_keys(30, 2, [(900, 40)])
    hata = chanlab.PathLoss(model="hata", **keys)
    expected_db = hata.replace(edges=[]).loss_db(2000, CARRIER_HZ)
    expected_db += edges_db((30, 2, [(900, 40)]), 2000)
    gain = flat_fading(10, paths=STATIC, carrier_hz=CARRIER_HZ, path_loss=hata, distance_m=2000)
    assert -db(abs(gain[-1]) ** 2) == pytest.approx(expected_db, abs=0.01)
    assert chanlab.PathLoss.from_dict(hata.to_dict()) == hata


def test_a_node_that_passes_edges_follows_their_loss():
    model = chanlab.PathLoss(**edge_keys(*WALLS), relative=True)
    nodes = {"mast": {"position_m": [0, 0]}, "car": {"track_m": [[0, 980, 0], [10, 1080, 0]]}}
    links = [{"from": "mast", "to": "car", "paths": STATIC}]
    whole = {"sample_rate_hz": 4000, "carrier_hz": CARRIER_HZ, "nodes": nodes, "links": links}
    network = chanlab.Network({**whole, "path_loss": model.to_dict()}, 1)
    heard = network.process({"mast": np.ones(40_000, np.complex64)})["car"]
    samples = np.arange(1000, 39_000)
    at_m = 980 + (samples - network.latency_samples) / 400
    expected_db = model.loss_db(980, CARRIER_HZ) - model.loss_db(at_m, CARRIER_HZ)
    assert np.abs(db(np.abs(heard[samples]) ** 2) - expected_db).max() < 0.5


def test_a_budget_warns_of_a_shadow_within_its_range(command):
    keys = "tx_height_m: 10, rx_height_m: 2, edges: [{distance_m: 100, height_m: 12}]"
    line = "budget --frequency 900e6 --tx-power 0 --bandwidth 1e6 --required-snr 14 --path-loss"
    result = command.json(*line.split(), keys)
    assert result["range_m"] > 200 and "places from 100." in result["warnings"][0]


def test_walfisch_bertoni_is_near_the_diffraction_that_it_fits():
    _, ours_db, summed_db = rows_db(next(iter(ROW_CASES.values())))
    assert ours_db == pytest.approx(summed_db, abs=2)


def test_walfisch_bertoni_by_its_parts():
    """The settled field, an edge's asymptote with 3 dB from the far wall, and the Earth's bulge."""
    angle = 20 / 3000 - 3000 / (2 * 8.5e6)
    roofs = 0.1 * (angle * np.sqrt(40 / WAVELENGTH_M) / 0.03) ** 0.9
    street = 2 * WAVELENGTH_M / (4 * np.pi**2 * np.hypot(20, 8.5) * np.arctan(8.5 / 20) ** 2)
    expected_db = -db((WAVELENGTH_M / (4 * np.pi * 3000) * roofs) ** 2 * street)
    assert chanlab.PathLoss(**TOWN).loss_db(3000, CARRIER_HZ) == pytest.approx(expected_db, abs=0.1)


def test_a_range_ends_before_the_horizon_and_is_marked_as_extrapolated(command):
    line = "budget --frequency 900e6 --tx-power 90 --bandwidth 1 --required-snr 0 --path-loss"
    result = command.json(*line.split(), str(TOWN))
    assert (
        18_000 < result["range_m"] < 18_440 and result["warning_codes"][0] == "range_extrapolated"
    )


@pytest.mark.parametrize(
    ("keys", "distance_m", "message"),
    [
        (TOWN, 500, "distance is 500.*from 547.*to 5000.*extrapolate"),
        ({**TOWN, "tx_height_m": 12}, 1000, "above the roofs is 2, .*from 3.65"),
        ({**TOWN, "rx_height_m": 9}, 1000, "below the roofs is 1, .*from 1.825.* upwards"),
        ({**TOWN, "extrapolate": True}, 2e4, "horizon at 18439"),
        ({**TOWN, "building_height_m": 30}, 1000, "building_height_m is 30; give a height above"),
        ({**TOWN, "building_spacing_m": None}, 1000, "needs building_spacing_m"),
        ({**edge_keys(*WALLS), "rx_height_m": None}, 1000, "edges need rx_height_m"),
        (edge_keys(10, 2, WALLS[2][::-1]), 1000, "distance_m 1000 after 1030"),
        (edge_keys(10, 2, WALLS[2] * 2), 1000, "edges has 4 entries"),
        (edge_keys(10, 2, []), 1000, "height_m does not apply"),
    ],
)
def test_what_the_theories_do_not_cover_is_refused(keys, distance_m, message):
    with pytest.raises(chanlab.InputError, match=message):
        chanlab.PathLoss(**keys).loss_db(distance_m, CARRIER_HZ)
