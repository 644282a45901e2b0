"""Path-loss fits against made-up drives, whose law and shadowing are known."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio.chanlab.analysis.timeline import StepRow
from gnuradio.chanlab.campaign.route.join import Route, join_route
from gnuradio.chanlab.campaign.route.tracks import Track
from gnuradio.chanlab.propagation.censored_regression import influence, regress
from gnuradio.chanlab.propagation.loss_readings import Readings
from gnuradio.chanlab.propagation.path_loss_fit import fit_path_loss
from scipy import optimize, signal, stats

from helpers import sweep

EXPONENT, SIGMA_DB, DECORRELATION_M = 3.4, 6, 20


def law_db(metres):
    return 35 + 10 * EXPONENT * np.log10(metres)


def shadowing_db(rng, count, step_m, sigma_db=SIGMA_DB):
    kept, noise = np.exp(-step_m / DECORRELATION_M), rng.normal(0, sigma_db, count)
    noise[1:] *= np.sqrt(1 - kept**2)
    return signal.lfilter([1], [1, -kept], noise)


def drive(rng, count=400):
    metres = np.linspace(40, 2040, count)
    return metres, law_db(metres) + shadowing_db(rng, count, 2000 / count)


def spots(rng, count=300):
    metres = 10 ** rng.uniform(1, 3.3, count)
    return metres, law_db(metres) + rng.normal(0, SIGMA_DB, count)


def out_and_back(rng):
    metres = 1040 - np.abs(np.linspace(-1000, 1000, 400))
    return metres, law_db(metres) + shadowing_db(rng, 400, 5)


def same_road_twice(rng):
    metres, losses_db = drive(rng, 200)
    return np.r_[metres, metres[::-1]], np.r_[losses_db, losses_db[::-1]] + rng.normal(0, 1, 400)


def repeated(rng):
    metres, losses_db = np.repeat(spots(rng, 15), 20, axis=1)
    return metres, losses_db + rng.normal(0, 2, 300)


def shuffled(rng):
    return rng.permutation(np.array(drive(rng)), axis=1)


def round_a_block(rng):
    """A spiral, on which the distance tells little of the way travelled."""
    turns = np.sqrt(np.linspace(4, 400, 400))
    places = 10 * turns[:, None] * np.c_[np.cos(turns), np.sin(turns)]
    apart = np.linalg.norm(places[:, None] - places, axis=-1)
    shadows = np.linalg.cholesky(np.exp(-apart / DECORRELATION_M)) @ rng.normal(0, SIGMA_DB, 400)
    return 10 * turns, law_db(10 * turns) + shadows, np.inf, places


TABLES = {
    "short drive": lambda rng: drive(rng, 100),
    "twelve spots": lambda rng: spots(rng, 12),
    "drive": drive,
    "drive with lost readings": lambda rng: (*drive(rng), 144),
    "spots with lost readings": lambda rng: (*spots(rng), 125),
    "shuffled drive": shuffled,
    "out and back": out_and_back,
    "same road twice": same_road_twice,
    "repeated distances": repeated,
    "positions": round_a_block,
}


def holds(figure, truth):
    return figure.interval[0] <= truth <= figure.interval[1]


def fewest_hits(runs):
    """Intervals that hold 92% of the time have fewer hits in one test of a thousand."""
    return stats.binom.ppf(1e-3, runs, 0.92)


@pytest.mark.parametrize(
    ("kind", "runs"), sweep([("short drive", 15), *((kind, 200) for kind in TABLES)])
)
def test_the_intervals_hold_the_truth(kind, runs):
    fits = [
        fit_path_loss(Readings.of(*TABLES[kind](np.random.default_rng([seed, 5]))))
        for seed in range(runs)
    ]
    hits = sum(holds(fit.exponent, EXPONENT) for fit in fits)
    scatter = np.std([fit.exponent.value for fit in fits])
    width = np.median([np.ptp(fit.exponent.interval) for fit in fits]) / (2 * 1.96 * scatter)
    told = [fit.decorrelation_m for fit in fits if fit.decorrelation_m.value]
    print(
        f"{kind}: exponent {hits / runs}, width {width:.2f}, "
        f"sigma {np.mean([holds(fit.sigma_db, SIGMA_DB) for fit in fits])}, "
        f"decorrelation {sum(holds(each, DECORRELATION_M) for each in told)} of {len(told)}, "
        f"two slopes {sum(fit.two_slopes.supported for fit in fits)}"
    )
    assert hits >= fewest_hits(runs) and width < 1.3 * (1 + 3 / np.sqrt(2 * runs))
    assert sum(fit.two_slopes.supported for fit in fits) <= stats.binom.isf(1e-3, runs, 0.02)


@pytest.mark.parametrize(
    ("kind", "axis"),
    [
        ("shuffled drive", "distance"),
        ("out and back", "route"),
        ("same road twice", "distance"),
        ("positions", "position"),
    ],
)
def test_the_decorrelation_distance_is_found_along_the_right_axis(kind, axis):
    fit = fit_path_loss(Readings.of(*TABLES[kind](np.random.default_rng(1))))
    assert fit.correlated_along == axis
    assert fit.decorrelation_m.value == pytest.approx(DECORRELATION_M, rel=0.5)


def test_a_decorrelation_distance_that_does_not_show_is_withheld():
    rng = np.random.default_rng(2)
    metres, losses_db = np.repeat(np.geomspace(10, 1000, 12), 20), rng.normal(0, 6, 12).repeat(20)
    at_spots = Readings.of(metres, law_db(metres) + losses_db + rng.normal(0, 2, 240))
    assert fit_path_loss(at_spots).decorrelation_m.withheld.code == "decorrelation_too_short"
    circling = Readings.of(*round_a_block(rng)[:2])
    assert fit_path_loss(circling).decorrelation_m.withheld.code == "correlated_by_rows"


def test_independent_readings_have_the_textbooks_intervals():
    metres, losses_db = spots(np.random.default_rng(3), 7)
    fit = fit_path_loss(Readings.of(metres, losses_db))
    line = stats.linregress(10 * np.log10(metres), losses_db)
    assert fit.exponent.interval == pytest.approx(
        stats.t.interval(0.95, 5, line.slope, line.stderr)
    )
    sigmas = fit.sigma_db.value * np.sqrt(5 / stats.chi2.ppf([0.975, 0.025], 5))
    assert fit.sigma_db.interval == pytest.approx(sigmas)


def test_the_censored_fit_has_the_highest_likelihood_and_its_curvature():
    metres, losses_db = spots(np.random.default_rng(4), 3000)
    design, lost = np.c_[np.ones(3000), 10 * np.log10(metres) - 20], losses_db > 120

    def cost(point):
        law = stats.norm(design @ point[:2], np.exp(point[2]))
        return -np.where(lost, law.logsf(120), law.logpdf(losses_db)).sum()

    best = optimize.minimize(cost, [100, 3, 2]).x
    fit = regress(design, np.minimum(losses_db, 120), lost)
    assert [*fit.coefficients, np.log(fit.sigma)] == pytest.approx(best, abs=1e-3)
    curvature = [
        [cost(best + a + b) - cost(best + a) - cost(best + b) + cost(best) for a in np.eye(3) / 1e3]
        for b in np.eye(3) / 1e3
    ]
    variances = influence(design, (120 - design @ best[:2]) / fit.sigma).variances
    assert variances * [fit.sigma**2, fit.sigma**2, 1] == pytest.approx(
        np.linalg.inv(curvature).diagonal() / 1e6, rel=0.05
    )


@pytest.mark.parametrize("runs", sweep([4, 200]))
def test_two_slopes_with_lost_readings_along_a_drive(runs):
    metres, hits = np.linspace(10, 2010, 400), []
    bent_db = 40 + 20 * np.log10(metres) + 35 * np.log10(np.maximum(metres / 300, 1))
    for seed in range(runs):
        losses_db = bent_db + shadowing_db(np.random.default_rng([seed, 6]), 400, 5, sigma_db=3)
        fit = fit_path_loss(Readings.of(metres, losses_db, 128))
        if (slopes := fit.two_slopes).supported:
            figures = slopes.near_exponent, slopes.far_exponent, slopes.breakpoint_m
            hits.append(list(map(holds, figures, (2, 5.5, 300))))
    print(len(hits), np.mean(hits, axis=0))
    assert len(hits) >= 0.9 * runs and min(np.sum(hits, axis=0)) >= fewest_hits(runs)


def write_log(cells, metres, header="distance_m,level_dbm"):
    rows = (f"{each:.1f},{cell}" for each, cell in zip(metres, cells, strict=True))
    Path("log.csv").write_text("\n".join([header, *rows]))


@pytest.fixture
def log():
    """Returns distances, and levels from a transmitter of 10 dBm. A third are under -110 dBm."""
    metres, losses_db = spots(np.random.default_rng(7), 120)
    return metres, np.round(10 - losses_db)


def test_every_way_to_write_a_lost_reading_gives_one_fit(command, log):
    metres, levels = log
    words = ["", "NaN", "n/a", "No signal", "-", "-999", "-inf", "<-110", "timeout", "-110", "#N/A"]
    write_log(levels, metres)
    whole = command.json("pathloss", "log.csv", "--tx-power", 10)
    as_logged = command.json("pathloss", "log.csv", "--tx-power", 10, "--sensitivity", -110)
    assert as_logged["lost_points"] == np.sum(levels <= -110) > 30
    assert as_logged["exponent"] == pytest.approx(whole["exponent"], abs=0.2)
    for header, values in (
        ("level_dbm", levels),
        ("loss_db", 10 - levels),
        ("S21 (dB)", levels - 10),
    ):
        cells = np.where(levels > -110, values.astype(str), np.resize(words, len(levels)))
        write_log(
            np.where((cells == "-110") & (levels <= -110), "", cells), metres, f"d_m,{header}"
        )
        fit = command.json("pathloss", "log.csv", "--tx-power", 10, "--sensitivity", -110)
        assert fit["exponent_interval"] == pytest.approx(as_logged["exponent_interval"])
        assert fit["intercept_db"] == pytest.approx(as_logged["intercept_db"])
        assert not fit["warnings"]
    assert command("pathloss", "log.csv", "--sensitivity", -110) == 2
    assert "give --tx-power" in command.err


@pytest.mark.parametrize("cell", ["", "-110"])
def test_lost_readings_without_the_option_are_told_of(command, log, cell):
    metres, levels = log
    write_log(np.where(levels > -110, levels.astype(str), cell), metres)
    command.json("pathloss", "log.csv", "--tx-power", 10)
    assert "--sensitivity" in command.err


def test_a_sensitivity_that_does_not_fit_the_table_is_told_of(command):
    metres, losses_db = spots(np.random.default_rng(8), 200)
    line = "pathloss", "log.csv", "--tx-power", 0, "--sensitivity"
    cells = np.where(losses_db < 115, np.round(-losses_db, 1).astype(str), "")
    write_log(cells, metres)
    assert command.json(*line, -140)["warning_codes"] == ["sensitivity_too_low"]
    assert command(*line, 115) == 2 and "check its sign" in command.err
    cells[metres.argmin()], cells[metres.argmax()] = "", "#REF!"
    write_log(cells, metres)
    codes = command.json(*line, -115, "--plot", "lost.csv")["warning_codes"]
    assert codes == ["rows_left_out", "lost_where_strong"]
    assert "lost: at least this" in Path("lost.csv").read_text()


def test_no_signal_is_one_cell_between_spaces(command):
    Path("log.txt").write_text("distance_m rssi_dbm\n900 no signal\n10 -60\n20 -71\n100 -92\n")
    fit = command.json("pathloss", "log.txt", "--tx-power", 0, "--sensitivity", -110)
    assert (fit["points"], fit["lost_points"], fit["warnings"]) == (4, 1, [])


def test_times_put_the_rows_in_order(command):
    rng = np.random.default_rng(9)
    table = np.column_stack([np.arange(400), *out_and_back(rng)])
    fits = []
    for rows in table, rng.permutation(table):
        np.savetxt("t.csv", rows, "%.2f", ",", header="time_s,distance_m,loss_db", comments="")
        fits.append(command.json("pathloss", "t.csv"))
    assert fits[0] == fits[1] and fits[0]["correlated_along"] == "route"


def test_a_silent_step_counts_as_lost_only_where_the_signal_is_weak():
    metres, losses_db = drive(np.random.default_rng(10), 100)
    is_heard = (losses_db < 142) & (np.arange(100) != 1)
    rows = [
        StepRow(time_s=step, duration_s=1, warnings=[])
        if not is_heard[step]
        else StepRow(
            time_s=step, duration_s=1, total_gain_db=-loss, dynamic_range_db=155 - loss, warnings=[]
        )
        for step, loss in enumerate(losses_db)
    ]
    route = Route(Track("track", "elapsed", np.arange(100) + 0.5, {"distance_m": metres}))
    fit, warnings = join_route(rows, route, None)
    assert [each.code for each in warnings][:2] == ["unheard_counted", "unheard_left_out"]
    assert (fit.points, fit.lost_points) == (99, np.sum(losses_db >= 142))
    assert holds(fit.exponent, EXPONENT)
    last = np.flatnonzero(is_heard[:90] & (losses_db[:90] > 136))[-1]
    assert join_route(rows[: last + 1], route, None)[1][-1].code == "route_ends_unheard"
