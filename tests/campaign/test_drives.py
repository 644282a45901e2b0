"""Timelines, tracks and fits in stages. The drive is made in NumPy."""

import csv
import json
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import db, sweep, white_noise
from validation.air import Air

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RATE_HZ, SECONDS, START = 1e5, 20, datetime(2026, 3, 14, 23, 59, 50, tzinfo=timezone.utc)
PROBE = chanlab.Probe.m_sequence(7, 0, 2)
TRACK_S = np.arange(-3, SECONDS + 4)
NORTH, EAST, METRES_PER_DEGREE = 48.1, 11.5, 111_195


def distance_m(time_s):
    return 100 + 20 * time_s


def echo_chips(time_s):
    return 4 + 0.2 * time_s


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    """It goes north from the transmitter with an exponent of 3, and a tunnel at 12 to 14 s."""
    air, folder = (
        Air(1, int(SECONDS * RATE_HZ) // 254, PROBE, 2, RATE_HZ, True),
        tmp_path_factory.mktemp("drive"),
    )
    times_s = air.times_s
    paths = air.through() + 0.5 * air.through(delay=echo_chips(times_s)) * air.tone(-9)
    level = (distance_m(times_s) / 100) ** -1.5 * ((times_s < 11.99) | (times_s >= 14))
    (paths * level + air.noise(45)).astype(np.complex64).tofile(folder / "rx.sigmf-data")
    captures = [{"core:sample_start": 0, "core:datetime": START.isoformat()}]
    fields = {"core:datatype": "cf32_le", "core:sample_rate": RATE_HZ}
    (folder / "rx.sigmf-meta").write_text(json.dumps({"global": fields, "captures": captures}))
    chanlab.sound(folder / "rx.sigmf-meta", PROBE, tracking=False, max_delay_s=2e-4).save(
        folder / "site"
    )
    return folder / "site"


def test_the_timeline_follows_the_drive(command, drive):
    result = command.json(
        "analyze", drive, "--every", 1, "--csv", "steps.csv", "--report", "r.html"
    )
    timeline = result["timeline"]
    assert [row["time_s"] for row in timeline] == list(range(SECONDS))
    assert sum(row["snapshots"] for row in timeline) == result["snapshots"]
    for row in timeline:
        middle_s = row["time_s"] + 0.5
        if 12 < middle_s < 14:
            assert row["total_gain_db"] is None and row["warning_codes"][0] == "probe_not_heard"
            continue
        assert row["doppler_spread_hz"] == pytest.approx(0.4 * 9, rel=0.02)
        assert row["k_factor_db"] is None or row["k_factor_db"] > 40  # its level only falls
        level_db = row["total_gain_db"] - timeline[0]["total_gain_db"]
        assert level_db == pytest.approx(-30 * np.log10(distance_m(middle_s) / 110), abs=0.15)
        assert row["rms_delay_spread_s"] == pytest.approx(
            0.4 * echo_chips(middle_s) * 2e-5, rel=0.02
        )
    with Path("steps.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert (
        float(rows[3]["total_gain_db"]) == timeline[3]["total_gain_db"]
        and rows[12]["total_gain_db"] == ""
    )
    assert "Timeline" in Path("r.html").read_text()
    assert command("analyze", drive, "--every", 5) == 0 and "15 s" in command.out


def table(header, row, separator=","):
    return "\n".join([header, *(separator.join(map(str, row(int(t)))) for t in TRACK_S)]) + "\n"


def at(time_s):
    return START + timedelta(seconds=time_s)


def place(time_s):
    return f"{NORTH + distance_m(time_s) / METRES_PER_DEGREE:.7f}", EAST


GPX = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1">'
    "<metadata><time>2020-01-01T00:00:00Z</time></metadata><trk><trkseg>"
    + "".join(
        '<trkpt lat="{}" lon="{}"><ele>5</ele><time>{:%FT%T.000Z}</time></trkpt>'.format(
            *place(t), at(int(t))
        )
        for t in TRACK_S
    )
    + "</trkseg></trk></gpx>"
)
TRACKS = {
    "gpx": GPX,
    "seconds": table("time_s,lat,lon", lambda t: (t, *place(t))),
    "milliseconds": table("Time (ms),x,y", lambda t: (1000 * t, 0, distance_m(t))),
    "unix": table(
        "timestamp\tdistance_km", lambda t: (at(t).timestamp(), distance_m(t) / 1000), "\t"
    ),
    "unix ms": table(
        "time,latitude,longitude", lambda t: (int(1000 * at(t).timestamp()), *place(t))
    ),
    "zone": table("time,lat,lon", lambda t: (f"{at(t + 3600):%Y-%m-%d %H:%M:%S}+01:00", *place(t))),
    "tabs": table("time\tlat\tlon", lambda t: (f"{at(t):%F %T}Z", *place(t)), "\t"),
    "unix ns": table(
        "time,seconds_elapsed,time_offset,lat,lon",
        lambda t: (int(at(t).timestamp()) * 10**9, t + 3, 0, *place(t)),
    ),
    "date and time": table(
        "Date;Time;Lat;Lon", lambda t: (f"{at(t):%Y/%m/%d}", f"{at(t):%H:%M:%S}", *place(t)), ";"
    ).replace(".", ","),
    "time of day": table("utc,lat,lon", lambda t: (f"{at(t):%H:%M:%S}", *place(t))),
}


@pytest.mark.parametrize("kind", sweep(TRACKS, quick=4))
def test_every_kind_of_track_gives_the_exponent(command, drive, kind):
    Path("track").write_text(TRACKS[kind])
    origin = () if kind in ("milliseconds", "unix") else ("--tx-position", NORTH, EAST)
    report = ("--report", "r.html") if kind in ("gpx", "milliseconds", "unix") else ()
    result = command.json("analyze", drive, "--every", 2, "--positions", "track", *origin, *report)
    distances_m = [row["distance_m"] for row in result["timeline"]]
    assert distances_m == pytest.approx(distance_m(np.arange(1, SECONDS, 2)), abs=0.2)
    assert result["path_loss"]["exponent"] == pytest.approx(3, abs=0.05)
    assert ("no zone" in command.err) == (kind in ("date and time", "time of day"))
    for page in report[1:]:
        assert ("Route" in Path(page).read_text()) == (kind != "unix")


@pytest.mark.parametrize(
    ("header", "form"), [("lat,lon", "{}S,{}W"), ("lat,N/S,lon,E/W", "{},S,{},W")]
)
def test_a_logger_may_name_the_hemisphere(command, drive, header, form):
    def row(t):
        return f"{at(t):%Y/%m/%d,%T}", f"{at(t + 3600):%T}", form.format(*place(t)), 520, 7

    Path("track").write_text(table(f"UTC DATE,UTC TIME,LOCAL TIME,{header},height,speed", row))
    result = command.json(
        "analyze", drive, "--every", 4, "--positions", "track", "--tx-position", -NORTH, -EAST
    )
    assert result["timeline"][0]["distance_m"] == pytest.approx(distance_m(2), abs=0.2)


def test_what_a_track_leaves_open_is_told(command, drive, sound):
    Path("track.gpx").write_text(GPX)
    line = "analyze", drive, "--every", 4, "--positions", "track.gpx"
    assert command.json(*line)["path_loss"] is None and "give --tx-position" in command.err
    late = command.json(*line, "--start-time", at(10).isoformat())["timeline"]
    assert [row["latitude_deg"] is None for row in late] == [False] * 3 + [True] * 2
    assert "2 of 5 steps lie where the track has no points" in command.err
    assert command(*line, "--start-time", "2025-01-01T00:00Z") == 2
    assert "covers 2026-03-14T23:59:47Z to" in command.err
    assert command(*line, "--csv", "track.gpx") == 2 and Path("track.gpx").read_text() == GPX
    sound(np.tile(PROBE.samples, 50), "--degree", 7, "--sps", 2, "--out", "undated")
    command.json("analyze", "undated", "--every", 0.004, "--positions", "track.gpx")
    assert "taken to begin with the track" in command.err


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("lat,lon\n48,11\n49,11\n", "no column headed time"),
        ("time,speed\n1,11\n2,11\n", "no columns headed lat"),
        (
            "time,lat,lon\n03/04/2026 10:00:01,48,11\n03/04/2026 10:00:02,48,11\n",
            "write seconds, or",
        ),
        ("time,lat,lon\n1,4806.1,1130.2\n2,4806.2,1130.2\n", "decimal degrees"),
        ("date,time,lat,lon\n260314,093004,48,11\n260314,093005,48,11\n", "as in 09:30:05"),
        (GPX[:500], "no whole GPX"),
        ('<gpx><rte><rtept lat="1" lon="2"/></rte></gpx>', "no points with times"),
    ],
)
def test_a_track_that_cannot_be_read_is_refused(command, drive, content, told):
    Path("track").write_text(content)
    assert command("analyze", drive, "--every", 4, "--positions", "track") == 2
    assert told in command.err


def test_a_fit_in_stages_plays_the_drive(command, drive):
    result = command.json("fit", drive, "--every", 2, "--out", "drive.yaml")
    assert "not heard in 1 of 10 stages" in str(result["warnings"])
    timeline = command.json("analyze", drive, "--every", 2)["timeline"]
    emulator = chanlab.Emulator(chanlab.Scenario.load("drive.yaml"), RATE_HZ, 1)
    played = emulator.process(np.resize(PROBE.samples, int(SECONDS * RATE_HZ)))
    offsets_db = []
    for row in (timeline[index] for index in (0, 4, 9)):
        part = played[int((row["time_s"] + 0.01) * RATE_HZ) :][: int(1.4 * RATE_HZ)]
        again = chanlab.sound(
            part + 1e-4 * white_noise(len(part)), PROBE, RATE_HZ, tracking=False
        ).summary()
        assert again["rms_delay_spread_s"] == pytest.approx(row["rms_delay_spread_s"], rel=0.1)
        offsets_db.append(again["total_gain_db"] - row["total_gain_db"])
    assert np.ptp(offsets_db) < 0.5
    assert db(np.mean(np.abs(played) ** 2) / np.mean(np.abs(PROBE.samples) ** 2)) == pytest.approx(
        0, abs=0.7
    )
    assert command("fit", drive, "--every", 0.01, "--out", "many.yaml") == 2
    assert "holds 1000" in command.err and not Path("many.yaml").exists()
