"""A folder of two-ray links with known spreads and losses."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.campaign.route.positions import read_positions

from helpers import shared, through_paths, white_noise

PROBE = chanlab.Probe.m_sequence(7, samples_per_chip=2)
LINE = [
    "campaign",
    "site",
    "--rate",
    "1e7",
    "--degree",
    "7",
    "--sps",
    "2",
    "--out",
    "site/out",
    "--positions",
    "site/where.csv",
]
DISTANCES = 10 * 1.5 ** np.arange(10)


@pytest.fixture
def site(command):
    Path("site/upstairs").mkdir(parents=True)
    for index, distance in enumerate(DISTANCES):
        period = through_paths(PROBE.samples, [(5, 1), (9 + 2 * index, 1j)]) * distance**-1.5
        received = np.tile(period, 20) + 1e-6 * white_noise(20 * len(period), index)
        received.astype("complex64").tofile(f"site/p{index}.cf32")
    Path("site/p9.cf32").rename("site/upstairs/p9.cf32")
    white_noise(9999).astype("complex64").tofile("site/=<noise>.cf32")
    Path("site/broken.sigmf-meta").write_text("{")
    rows = "".join(f"P{i};{0.6 * d};{0.8 * d}\n".replace(".", ",") for i, d in enumerate(DISTANCES))
    Path("site/where.csv").write_text("File;x (m);y (m)\n" + rows, encoding="utf-16")


def test_campaign(command, site):
    result = command.json(*LINE, "--workers", 2)
    spreads = [row["rms_delay_spread_s"] for row in result["recordings"]]
    assert spreads == pytest.approx((2 + np.arange(10)) * 1e-7, rel=0.01)
    assert result["usable_bit_rate_hz"] == pytest.approx(0.1 / 1e-6, rel=0.01)
    assert result["path_loss"]["exponent"] == pytest.approx(3, abs=0.01)
    rows = list(csv.DictReader(Path("site/out/campaign.csv").read_text().splitlines()))
    assert [float(row["distance_m"]) for row in rows[:10]] == pytest.approx(DISTANCES)
    assert [row["file"] for row in rows[10:]] == ["'=<noise>.cf32", "broken.sigmf-meta"]
    assert "no probe found" in rows[10]["error"] and "skipped broken" in command.err
    page = Path("site/out/report.html").read_text()
    assert page.count("data:image/png") == 3 and "<noise>" not in page and "&lt;noise&gt;" in page

    shutil.copy("site/p1.cf32", "site/p0.cf32")
    again = command.json(*LINE, "--workers", 1)
    assert "10 of 11 tasks were done" in command.err
    assert again["recordings"][0]["rms_delay_spread_s"] == spreads[1]
    assert again["recordings"][1:] == result["recordings"][1:]


def test_nothing_measured_is_a_failure(command, site):
    assert command(*LINE, "--workers", 1, "--degree", 8) == 1 and "no probe found" in command.err
    assert command(*LINE[:2], *LINE[4:]) == 2 and "--rate" in command.err


@pytest.mark.parametrize(
    ("text", "origin", "expected"),
    [
        ("a.cf32,30\nb,40", None, [30, 40]),
        (
            "Survey\n\nname\tfloor\tDistance (ft)\nA.CF32\t1\t100\nsub\\b.cf32\t2\t200\nc\t1\t5",
            None,
            [30.48, 60.96],
        ),
        ("file,lat,lon\na,60.01,10\nb,60,10.01", [60, 10], [1111.95, 555.98]),
        ("file x y z\na 1 1 5\nb 4 5 1", [1, 1, 1], [4, 5]),
        ("file,lat,lon\na,60,10", None, "tx_position"),
        ("a,1\na,2", None, "second place"),
        ("x,1\ny,2", None, "names none"),
    ],
)
def test_positions(tmp_path, text, origin, expected):
    (table := tmp_path / "t.csv").write_text(text)
    arguments = table, ["a.cf32", "sub/b.cf32"], None, origin
    if isinstance(expected, str):
        with pytest.raises(chanlab.InputError, match=expected):
            read_positions(*arguments)
    else:
        assert list(read_positions(*arguments).distances_m.values()) == pytest.approx(
            expected, rel=1e-4
        )


def test_the_powder_captures(command):
    folder = shared("recordings/powder-pn511")
    result = command.json(
        "campaign", folder, "--rate", 2.5e6, "--probe", folder / "probe.cf32", "--out", "o"
    )
    assert len(result["recordings"]) == 8 and not result["skipped"]
    assert min(row["dynamic_range_db"] for row in result["recordings"]) > 36
