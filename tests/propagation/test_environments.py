"""The environments that bring a breakpoint or an outdoor sigma."""

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.propagation.path_loss import shadowing_db_at, sigma_break_m
from scipy import integrate, special


def free_space_db(distance_m, carrier_hz):
    return 20 * np.log10(4 * np.pi * distance_m * carrier_hz / 299_792_458)


@pytest.mark.parametrize(
    ("letter", "break_m", "far_sigma_db"),
    [("A", 5, 4), ("B", 5, 4), ("C", 5, 5), ("D", 10, 5), ("E", 20, 6), ("F", 30, 6)],
)
def test_tgn_changes_its_slope_and_sigma_at_the_breakpoint(letter, break_m, far_sigma_db):
    model = chanlab.PathLoss(environment=f"tgn-{letter}")
    distances_m = break_m * np.array([0.1, 1, 10])
    expected = free_space_db(break_m, 5.25e9) + np.array([-20, 0, 35])
    assert model.loss_db(distances_m, 5.25e9) == pytest.approx(expected)
    assert [shadowing_db_at(model, each) for each in distances_m] == [3, 3, far_sigma_db]
    assert (sigma_break_m(model), model.shadowing_db) == (break_m, far_sigma_db)


@pytest.mark.parametrize("sigma_db", [0, 7])
def test_own_keys_replace_those_of_tgn(sigma_db):
    model = chanlab.PathLoss(environment="TGn-D", sigma_db=sigma_db, exponent=4)
    assert sigma_break_m(model) is None
    assert shadowing_db_at(model, 1) == shadowing_db_at(model, 100) == sigma_db
    assert model.loss_db(100, 2.4e9) == pytest.approx(free_space_db(10, 2.4e9) + 40)
    with pytest.raises(chanlab.InputError, match=r"reference_m is 20.*give 10 or less"):
        model.replace(reference_m=20)


@pytest.mark.parametrize("distance_m", [25, 40])
def test_coverage_takes_the_sigma_of_each_distance(command, distance_m):
    line = "budget --environment TGn-F --frequency 5e9 --tx-power 0 --bandwidth 1e7"
    result = command.json(*line.split(), "--required-snr", 27, "--distance", distance_m)

    def covered(at_m):
        exponent, sigma_db = (2, 3) if at_m <= 30 else (3.5, 6)
        loss_db = free_space_db(30, 5e9) + 10 * exponent * np.log10(at_m / 30)
        return special.ndtr((104 - 27 - loss_db) / sigma_db)

    area = integrate.quad(lambda at_m: 2 * at_m * covered(at_m), 0, distance_m, points=[30])[0]
    assert result["coverage_probability"] == pytest.approx(covered(distance_m))
    assert result["area_coverage"] == pytest.approx(area / distance_m**2, abs=1 / 4000)


@pytest.mark.parametrize(
    ("place", "sigma_db"), [("outside", 9), ("first_floor", 10), ("second_floor", 10)]
)
def test_residential_is_the_released_house_with_a_sigma(place, sigma_db):
    old, new = (
        chanlab.PathLoss(environment=f"{kind}_{place}") for kind in ("house", "residential")
    )
    assert np.array_equal(old.loss_db([100, 500], 815e6), new.loss_db([100, 500], 815e6))
    assert (old.shadowing_db, new.shadowing_db) == (0, sigma_db)


def test_german_cities_takes_an_exponent_of_your_own(command):
    model = chanlab.PathLoss(environment="german_cities", exponent=3)
    assert model.loss_db(1000, 900e6) == pytest.approx(free_space_db(100, 900e6) + 30)
    assert model.shadowing_db == 11.8
    assert command("budget", "--environment", "list") == 0 and "german_cities" in command.out
