"""Campaigns in made-up buildings: groups, the law of the spread, and rooms drawn again."""

import csv
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.campaign.groups import find_groups
from gnuradio.chanlab.campaign.route.positions import Positions, read_positions
from gnuradio.chanlab.campaign.spread_law import Spreads, fit_spread_law
from scipy import stats

from helpers import sweep, white_noise

PROBE = chanlab.Probe.m_sequence(8, samples_per_chip=2)
RATE_HZ = 100e6
LINE = "campaign", "site", "--rate", RATE_HZ, "--degree", 8, "--sps", 2, "--out", "out"


def rays(rng, decay_s, count):
    delays_s = np.append(0, rng.uniform(0, 9 * decay_s, count))
    return delays_s, np.exp(-delays_s / decay_s)


def office(rng):
    return rays(rng, 80e-9 * 10 ** rng.normal(0, 0.15), 300)


def hall(rng):
    """It has a line of sight, with twice the power of the rest."""
    delays_s, powers = rays(rng, 60e-9 * 10 ** rng.normal(0, 0.1), 300)
    powers[0] = 2 * powers.sum()
    return delays_s, powers


def yard(rng):
    return rays(rng, 300e-9, rng.poisson(18))


def clustered(rng):
    starts_s = np.append(0, rng.uniform(0, 1.2e-6, rng.poisson(6)))
    delays_s, powers = np.transpose([rays(rng, 40e-9, 40) for _ in starts_s], (1, 2, 0))
    return (delays_s + starts_s).ravel(), (powers * np.exp(-starts_s / 200e-9)).ravel()


def spread_of(delays_s, powers):
    return np.sqrt(np.cov(delays_s, aweights=powers, ddof=0))


def record(name, rng, room, loss_db=0, snr_db=35, periods=12):
    """Writes a still room, and returns its spread."""
    delays_s, powers = room
    gains = np.sqrt(powers / powers.sum()) * np.exp(2j * np.pi * rng.random(len(powers)))
    frequencies_hz = np.fft.fftfreq(len(PROBE.samples), 1 / RATE_HZ)
    response = np.exp(-2j * np.pi * np.outer(frequencies_hz, delays_s + 1e-7)) @ gains
    received = np.tile(np.fft.ifft(np.fft.fft(PROBE.samples) * response), periods)
    noise = PROBE.samples.std() * white_noise(len(received), rng.integers(1 << 30))
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    samples = (received + 10 ** (-snr_db / 20) * noise) * 10 ** (-loss_db / 20)
    samples.astype("complex64").tofile(name)
    return spread_of(delays_s, powers)


def drawn_spreads(file, count):
    arrivals = chanlab.Scenario.load(file).arrivals
    rooms = (arrivals.draw(None, np.random.default_rng(seed)).paths for seed in range(count))
    return np.array(
        [
            spread_of(*np.transpose([(path.delay_s, 10 ** (path.power_db / 10)) for path in room]))
            for room in rooms
        ]
    )


@pytest.mark.parametrize(
    ("building", "spots"),
    sweep([(yard, 8), (office, 40), (hall, 40), (yard, 40), (clustered, 40)]),
)
def test_a_building_can_be_drawn_again(command, building, spots):
    rng = np.random.default_rng(1)
    true_s = [record(f"site/{spot}.cf32", rng, building(rng)) for spot in range(spots)]
    result = command.json(*LINE, "--workers", 1)
    drawn_s, fit = drawn_spreads("out/arrivals.yaml", 4 * spots), result["arrivals"]
    print(building.__name__, fit, result["delay_spread_law"])
    for name, each in ("true", true_s), ("drawn", drawn_s):
        print(name, np.exp(np.log(each).mean()), np.log10(each).std(ddof=1))
    assert stats.ks_2samp(true_s, drawn_s).pvalue > 0.01
    assert np.log(drawn_s).std() == pytest.approx(np.log(true_s).std(), rel=2.5 / spots**0.5)
    assert (fit["keys"].get("direct_db", -60) > -6) == (building is hall)
    if decay_s := {office: 80e-9, hall: 60e-9, yard: 300e-9}.get(building):
        assert fit["decay_s"] == pytest.approx(decay_s, rel=1 / spots**0.5)
    if building is yard:
        assert fit["mean_interval_s"] == pytest.approx(150e-9, rel=2 / spots**0.5)
    elif building is not clustered:
        assert fit["mean_interval_s"] is None


def test_arrivals_take_a_direct_ray_and_rooms_of_many_sizes(tmp_path):
    keys = {"model": "exponential", "rms_delay_spread_s": 1e-7, "taps": 4}
    (file := tmp_path / "rooms.yaml").write_text(f"arrivals: {keys | {'spread_sigma': 0.2}}")
    logs = np.log10(drawn_spreads(file, 400))
    assert (logs.mean(), logs.std()) == pytest.approx((-7, 0.2), abs=0.03)
    arrivals = chanlab.Scenario(arrivals=keys | {"direct_db": 6}).arrivals
    first, *others = arrivals.draw(None, np.random.default_rng(0)).paths
    direct = 10 ** (first.power_db / 10) / (1 + 10 ** (-first.k_factor_db / 10))
    total = sum(10 ** (path.power_db / 10) for path in (first, *others))
    assert direct / (total - direct) == pytest.approx(10**0.6)


@pytest.mark.parametrize("runs_again", sweep([False, True]))
def test_each_group_has_its_own_figures(command, runs_again):
    rng, rows = np.random.default_rng(2), ["file,x_m,y_m,LOS"]
    for name, exponent, echo_s in ("yes", 2, 100e-9), ("<no> $x^$", 4, 400e-9):
        for spot, metres in enumerate(np.geomspace(3, 40, 5)):
            room = np.array([0, echo_s * (1 + spot / 10)]), np.ones(2)
            file, loss_db = f"{exponent}-{spot}", 10 * exponent * np.log10(metres)
            record(f"site/{file}.cf32", rng, room, loss_db + rng.normal(0, 0.3), 75 - loss_db)
            rows.append(f"{file},0,{metres},{name.upper() if spot == 3 else name}")
    record("site/far.cf32", rng, room, 130, -55)
    Path("where.csv").write_text("\n".join([*rows, f"far,0,900,{name}"]))
    line = *LINE, "--workers", 1, "--positions", "where.csv"
    result = command.json(*line, *(("--plots", "site/plots") if runs_again else ()))
    hidden, seen = result["groups"]
    assert (result["grouped_by"], hidden["name"], seen["name"]) == ("LOS", name, "yes")
    for group, exponent, spread_s in (seen, 2, 60e-9), (hidden, 4, 240e-9):
        assert group["path_loss"]["exponent"] == pytest.approx(exponent, abs=0.15)
        assert group["median_delay_spread_s"] == pytest.approx(spread_s, rel=0.03)
    assert hidden["path_loss"]["lost_points"] == 1 and "unheard_counted" in result["warning_codes"]
    assert hidden["arrivals"]["scenario_file"] == "arrivals-no-x.yaml"
    table = list(csv.DictReader(Path("out/campaign.csv").read_text().splitlines()))
    assert [row["group"] for row in table] == ["yes"] * 5 + [name] * 6
    page = Path("out/report.html").read_text()
    assert "Path loss by group" in page and "<no>" not in page and "&lt;no&gt;" in page
    if not runs_again:
        return

    assert Path("site/plots/path-loss-by-group.pdf").exists()
    Path("out/arrivals.yaml").write_text(mine := "profile: EPA\n")
    again = command.json(*line, "--group-by", "none")
    assert again["recordings"] == [
        {key: value for key, value in row.items() if key != "group"} for row in result["recordings"]
    ]
    assert len(again["skipped"]) == 1
    assert not again["groups"] and Path("out/arrivals.yaml.bak").read_text() == mine


def test_groups_come_from_a_table_of_words_or_from_subfolders(tmp_path):
    names = ["los/a.cf32", "los/b.cf32", "nlos/up/c.cf32", "nlos/d.cf32"]
    assert (
        list(find_groups(names, Positions(), None).by_file.values()) == ["los"] * 2 + ["nlos"] * 2
    )
    assert find_groups([f"{spot}/rx.cf32" for spot in "abc"], Positions(), None).source is None
    (table := tmp_path / "t.csv").write_text("file;wing\na;East\nb;West\nc;east\nd;West\n")
    positions = read_positions(table, names, None, None, "wing")
    assert list(find_groups(names, positions, "wing").by_file.values()) == ["East", "West"] * 2
    with pytest.raises(chanlab.InputError, match="give positions"):
        find_groups(names, Positions(), "wing")


def test_spreads_under_the_floor_do_not_bend_the_law():
    spreads_s = 10 ** np.random.default_rng(3).normal(-7.5, 0.3, 400)
    as_read_s = np.where(spreads_s > 25e-9, spreads_s, 0)
    law = fit_spread_law(Spreads(as_read_s, np.full(400, 25e-9)))
    assert law.under_floor == np.sum(as_read_s == 0) > 120 and law.p_value.value > 0.05
    assert law.mean_log10_s.interval[0] < -7.5 < law.mean_log10_s.interval[1]
    assert law.sigma_log10.interval[0] < 0.3 < law.sigma_log10.interval[1]
    law = fit_spread_law(Spreads(spreads_s, np.full(400, 40e-9)))
    assert law.median_s.withheld.code == "spreads_under_floor"


def test_the_measure_of_fit_is_that_of_lilliefors():
    rng = np.random.default_rng(4)
    logs = rng.normal(-7, 0.2, 30)
    law = fit_spread_law(Spreads(10**logs, np.zeros(30)))
    assert law.ks_distance.value == pytest.approx(
        stats.kstest(stats.zscore(logs, ddof=1), "norm")[0]
    )
    # His table rejects 30 values from a distance of 0.161.
    assert (law.p_value.value < 0.05) == (law.ks_distance.value > 0.161)
    two_kinds = 10 ** (logs / 4 - 5 + np.arange(30) % 2)
    assert fit_spread_law(Spreads(two_kinds, np.zeros(30))).p_value.value < 0.01


def test_each_place_has_its_k_factor(command):
    rng, count = np.random.default_rng(5), 400
    Path("site").mkdir()
    for k_db in 3, 12:
        turns = np.outer(np.arange(count), 0.06 * np.cos(rng.uniform(0, np.pi, 24)))
        scatter = np.exp(2j * np.pi * (turns + rng.random(24))).sum(axis=1)
        scatter = (scatter - scatter.mean()) / scatter.std()
        gains = np.repeat(10 ** (k_db / 20) + scatter, 510)
        received = np.tile(PROBE.samples, count) * gains + 0.01 * white_noise(len(gains))
        (received / 10).astype("complex64").tofile(f"site/{k_db:02}.cf32")
    rows = command.json(*LINE, "--workers", 1)["recordings"]
    for row, k_db in zip(rows, (3, 12), strict=True):
        for name in "k_factor", "narrowband_k_factor":
            low, high = row[f"{name}_interval_db"]
            assert low < k_db < high < low + 12
