"""Path-loss fits and Cox's survey, from tables as people save them."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.base.results import as_json
from gnuradio.chanlab.campaign.level_tables import path_loss_of_table
from gnuradio.chanlab.tables.text_table import read_table
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers import shared, white_noise

POINTS = [(1, 40.5), (10, 69.5), (100, 99.5), (1000, 130.5)]  # 40 + 30 log d, ±0.5


def rows(form, points=POINTS):
    return "".join(form.format(*point) + "\n" for point in points)


CLEAN = "distance_m,loss_db\n" + rows("{},{}")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        rows("{}\t{}"),
        rows("  {}   {} "),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        (
            "Café survey, 2 May\n\nPath loss (dB);Distance (m)\n"
            + rows("{1};{0}").replace(".", ",")
        ).encode("cp1252"),
        "Distance;Loss\n" + rows("{:,};{}").replace(".", "_").replace(",", ".").replace("_", ","),
        '"site","Distance [ft]","RSSI"\n'
        + "".join(f'"a, b",{d / 0.3048},−{x}\n' for d, x in POINTS),
        "# range | loss\n" + rows("{} m | {} dB") + "7 |\n| n/a\n",
        "distance,loss\nkm,dB\n" + "".join(f"{d / 1000},{x}\n\n" for d, x in POINTS),
        rows('"{}","{}"').replace(".", ","),
        "n,loss,distance\n0,#DIV/0!,5\n" + rows("7,{1},{0}") + "Total,340,1111\n",
        "site,level,distance\n,-,m\n" + rows("a,{1}-,{0}"),
    ],
)
def test_tables_as_people_save_them(command, content):
    Path("t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    fit = command.json("pathloss", "t.csv")
    assert (fit["points"], fit["exponent"], fit["intercept_db"]) == pytest.approx((4, 3, 40))
    assert fit["sigma_db"] == pytest.approx(0.5**0.5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2,3\n4,5,6\n7,8,9\n", "--distance-column"),
        ("d\tloss\n1,000\t100\n2,000\t110\n4,000\t120\n", "thousands"),
        ("d;loss\n1;40.5\n2;50,5\n4;60\n", "mixes"),
        ("d,loss\n1,40\n", "three or more"),
        ("only words\n", "no rows of numbers"),
        ("d;loss\n500;100\n1.000;110\n2.000;120\n", "thousands"),
        *(
            (f"{header}\n" + rows("{},{}"), "no known unit")
            for header in (
                *("Distance (steps),loss", "distance_steps,loss", "Distance in rods,loss"),
                *("Distance (nm),loss", "Distance (100 m),loss", "d / chains,loss"),
                *("d,Path loss (Np)", "d,RSSI (bars)", "d,level_dbx", "Distance,Loss\nsteps,dB"),
            )
        ),
        ("d,loss\n" + rows("{} ns,{}"), "line 2"),
        ("d,Packet loss\n" + rows("{},{}"), "--loss-column"),
        ("d,power\n1,1e-4\n10,1e-7\n100,1e-10\n", "names no unit"),
        ("d,RSSI A,RSSI B\n" + rows("{0},{1},{1}"), "could both"),
    ],
)
def test_ambiguous_tables_are_refused(command, content, message):
    Path("t.csv").write_text(content)
    assert command("pathloss", "t.csv") == 2 and message in command.err


METRES = {"cm": 0.01, "mm": 0.001, "Miles": 1609.344, "yd": 0.9144, "feet": 0.3048, "KM": 1000}
FROM_DBM = {
    "dBm": lambda dbm: dbm,
    "dBW": lambda dbm: dbm - 30,
    "dBμV": lambda dbm: 20 * np.log10(1e6 * np.sqrt(50e-3 * 10 ** (dbm / 10))),
    "W": lambda dbm: 1e-3 * 10 ** (dbm / 10),
    "mW": lambda dbm: 10 ** (dbm / 10),
    "uW": lambda dbm: 1e3 * 10 ** (dbm / 10),
}


@settings(max_examples=150)
@given(
    st.sampled_from(["{} ({})", "{} [{}]", "{}_{}", "{} in {}", "{} / {}", "{} (mean, {})"]),
    st.sampled_from(["Distance", "range", "Tx-Rx separation", "d"]),
    st.sampled_from(["Rx power", "RSSI", "Received level", "P_rx", "Signal strength", "Power"]),
    st.sampled_from(["Tx power", "Transmit power", "EIRP", "Ptx", "Power Tx", "txPower"]),
    st.sampled_from(list(METRES)),
    st.tuples(*[st.sampled_from(list(FROM_DBM))] * 2),
    st.sampled_from(
        [
            *("Packet loss (%)", "packet_loss", "Loss %", "Noise level (dBm)", "Rx height (m)"),
            *("Dynamic range (dB)", "Rx gain (dB)", "Tx antenna gain (dBi)", "Cable loss (dB)"),
            *("Tx frequency (MHz)", "SNR (dB)", "Rx packets", "Rx ID", "Tx attenuation (dB)"),
        ]
    ),
    st.permutations(range(4)),
)
def test_columns_and_units_by_any_name(
    tmp_path_factory, form, distance, level, sent, length, powers, other, order
):
    metres, losses = np.transpose(POINTS)
    sent_dbm = np.array([0, 10, 14, 27.0])
    columns = [
        (form.format(distance, length), metres / METRES[length]),
        (form.format(level, powers[0]), FROM_DBM[powers[0]](sent_dbm - losses)),
        (form.format(sent, powers[1]), FROM_DBM[powers[1]](sent_dbm)),
        (other, np.arange(4)),
    ]
    names, values = zip(*(columns[index] for index in order), strict=True)
    file = tmp_path_factory.getbasetemp() / "levels.csv"
    np.savetxt(file, np.transpose(values), "%.9g", ";", header=";".join(names), comments="")
    options = "distance", "loss", "level", "tx_power", "unit", "tx_power_dbm", "carrier_hz"
    fit = as_json(path_loss_of_table(file, **dict.fromkeys(options)))
    assert (fit["exponent"], fit["intercept_db"]) == pytest.approx((3, 40), abs=1e-3)
    assert [each["name"] for each in fit["columns"]] == [name for name, _ in columns[:3]]


@pytest.mark.parametrize(
    ("other", "told"),
    [
        ("Hata path loss (dB)", False),
        ("UE Tx Power (dBm)", False),
        ("Wall loss (dB)", True),
        ("Loss", True),
        ("Frequency (GHz)", True),
    ],
)
def test_other_columns_do_not_displace_the_level(command, other, told):
    lines = [f"{d},{-loss},{index % 2 + 1}" for index, (d, loss) in enumerate(POINTS)]
    Path("t.csv").write_text("\n".join([f"Distance (m),RSRP (dBm),{other}", *lines]))
    fit = command.json("pathloss", "t.csv", "--tx-power", 0)
    assert fit["exponent"] == pytest.approx(3)
    assert [other in each for each in fit["warnings"]] == [True] * told


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda loss: loss, None),
        (lambda loss: np.minimum(loss, 105), "floor"),
        (lambda loss: np.where(np.arange(60) % 20, loss, 0), "3 points far"),
        (lambda loss: np.where(np.arange(60) % 20, loss, 2**31 - 1), "3 rows"),
        (lambda loss: loss / 10, "unusual"),
    ],
)
def test_readings_that_are_none_are_told_of(command, spoil, message):
    metres = np.geomspace(10, 1000, 60)
    losses = spoil(40 + 30 * np.log10(metres) + 8 * white_noise(60).real)
    np.savetxt("t.csv", np.c_[metres, losses], delimiter=",", header="d (m),PL (dB)", comments="")
    warnings = command.json("pathloss", "t.csv")["warnings"]
    assert [message in each for each in warnings] == [True] * bool(message)


def test_a_survey_with_merged_cells_and_loose_spelling(command):
    Path("t.csv").write_text(
        "Building,Location,Indoor/Outdoor,Path loss (dB)\nA,front,Outdoor,50\n,hall,Indoor,65\n"
        ",Hall.,Indoor,67\nB,front,Outdoor,60\n,hall,Indoor,70\n"
    )
    result = command.json("survey", "t.csv")
    halls = [each["locations"][1:] for each in result["buildings"]]
    assert [hall["attenuation_to_incident_db"] for (hall,) in halls] == [16, 10]
    assert result["warning_codes"][0] == "blanks_filled"


def test_what_was_read_or_assumed_is_printed(command):
    Path("t.csv").write_text("Distance (miles),Path loss (dB)\n" + rows("{},{}"))
    assert command("pathloss", "t.csv") == 0 and not command.err
    assert "'Distance (miles)' in mi, 'Path loss (dB)' in dB" in command.out
    assert command("pathloss", "t.csv", "--unit", "m") == 0 and "though it says mi" in command.err
    Path("t.csv").write_text("distance,rssi\n" + rows("{},-{}"))
    assert command("pathloss", "t.csv") == 0
    assert all(text in command.err for text in ("read as m", "read as dBm", "against 0 dBm"))


@given(
    values=st.lists(st.tuples(*[st.integers(-(10**6), 10**6)] * 3), min_size=3, max_size=8),
    separator=st.sampled_from([";", "\t", "|", " "]),
    mark=st.sampled_from(".,"),
    title=st.sampled_from(["", "Run 7\n", "a\n\nb\n"]),
)
def test_any_numbers_come_back(tmp_path_factory, values, separator, mark, title):
    file = tmp_path_factory.getbasetemp() / "numbers.txt"
    lines = [
        separator.join(f"{value / 100:.2f}".replace(".", mark) for value in row) for row in values
    ]
    file.write_text(title + "\n".join(lines))
    table = read_table(file)
    assert np.transpose([table.numbers(column) for column in range(3)]) == pytest.approx(
        np.array(values) / 100
    )


def test_other_peoples_tables(command):
    folder = shared("recordings/path-loss")
    columns = "--distance-column", 5, "--loss-column", 3, "--frequency", 28e9, "--plot", "a.png"
    fit = command.json("pathloss", folder / "campus_28ghz.csv", *columns)
    assert (fit["exponent"], fit["close_in_exponent"]) == pytest.approx((4.83, 3.62), abs=0.006)
    assert (fit["intercept_db"], fit["sigma_db"]) == pytest.approx((35.6, 19.4), abs=0.06)
    assert Path("a.png").exists()
    fit = command.json(
        "pathloss", folder / "lora_indoor_los.txt", "--distance-column", 1, "--level-column", 2
    )
    assert fit["exponent"] == pytest.approx(2.16, abs=0.006)


# Cox, Murray and Norris (1983), Table I: outside levels and free-space levels, their average,
# and each inside location's attenuation against the average and against the incident level.
TABLE_ONE = {
    "all metal": (
        [-24.9, -27.8, -36.2, -27.1],
        [-23.7, -24.1, -25.0, -24.1],
        -29.0,
        [(22.3, 26.0), (18.7, 22.3), (24.0, 27.3)],
    ),
    "metal siding": (
        [-34.3, -43.2, -49.5, -56.2],
        [-35.6, -35.5, -35.8, -35.8],
        -45.8,
        [(9.0, 20.4), (0.3, 11.8)],
    ),
    "wood": (
        [-24.8, -40.6, -34.5, -25.4],
        [-26.8, -27.7, -27.8, -27.2],
        -31.3,
        [(-1.8, 3.9), (2.6, 9.0)],
    ),
}


@pytest.mark.parametrize(
    ("levels", "free_space", "average", "inside"), TABLE_ONE.values(), ids=TABLE_ONE
)
def test_cox_table_one(command, levels, free_space, average, inside):
    """He prints no inside levels or distances, so they are worked back from his other columns."""
    feet = 14.2 * 10 ** (-np.array(free_space) / 20)
    areas = [("outside", level, at) for level, at in zip(levels, feet, strict=True)]
    areas += [("inside", average - below, feet.mean()) for below, _ in inside]
    fading_db = 10 * np.log10(-np.log((np.arange(51) + 0.5) / 51) / np.log(2))
    lines = [
        f"{n},{place},{level + fade},{at}"
        for n, (place, level, at) in enumerate(areas)
        for fade in fading_db
    ]
    Path("t.csv").write_text("\n".join(["location,place,level_db,distance_ft", *lines]))
    (building,) = command.json("survey", "t.csv")["buildings"]
    assert building["outside_average_db"] == pytest.approx(average, abs=0.05)
    for found, (to_average, to_incident) in zip(building["locations"][4:], inside, strict=True):
        assert found["attenuation_to_average_db"] == pytest.approx(to_average, abs=0.05)
        assert found["attenuation_to_incident_db"] == pytest.approx(
            to_incident, abs=np.ptp(free_space) / 2 + 0.2
        )
    assert command("survey", "t.csv") == 0 and "facing side 0" in command.out
    assert ("is nearer" in command.err) == (feet.argmin() != 0)


@pytest.mark.parametrize(
    ("header", "marks", "expected"),
    [
        ("side", ("back", "Front"), 10),
        ("Facing Tx", ("no", "yes"), 10),
        ("front", (0, 1), 10),
        ("side", ("front", "front"), 15),
        ("side", (2, 1), 20),  # numbers of sides name none
    ],
)
def test_a_column_names_the_side_that_faces_the_transmitter(command, header, marks, expected):
    Path("t.csv").write_text(
        f"location,place,Level (nW),Tx power (W),{header}\n"
        f"a,outside,10,1,{marks[0]}\nb,outside,1,1,{marks[1]}\nhall,inside,1,10,\n"
    )
    result = command.json("survey", "t.csv")
    hall = result["buildings"][0]["locations"][2]
    assert hall["attenuation_to_incident_db"] == pytest.approx(expected)
    assert bool(result["warnings"]) == (expected == 20)


# Table II: broadside and end-on scans against the vertical one, and the coupling.
TABLE_TWO = [
    (-9.3, -6.8, -5.0),
    (-1.0, 0.4, 0),
    (-4.4, -0.9, 0),
    (-1.0, "", 0),
    (-13.6, -10.6, -9.1),
    (-8.4, -10.2, -6.3),  # printed as -6.6, against his own rule
    (-5.0, -6.2, -2.6),
    (-4.0, -4.5, -1.3),
    (-5.7, "", -2.7),
]


def test_cox_table_two(command):
    lines = [
        f"{name},inside,{scan},{level}"
        for name, (broadside, end_on, _) in enumerate(TABLE_TWO)
        for scan, level in (("vertical", 0), ("broadside", broadside), ("end-on", end_on))
    ]
    Path("t.csv").write_text("\n".join(["location,place,scan,level", *lines]))
    locations = command.json("survey", "t.csv")["buildings"][0]["locations"]
    assert [each["cross_coupling_db"] for each in locations] == pytest.approx(
        [row[2] for row in TABLE_TWO], abs=0.06
    )


@given(st.binary(max_size=300) | st.text('0123456789.,;\t \n"e-#ab', max_size=200).map(str.encode))
def test_any_bytes_give_a_table_or_a_message(tmp_path_factory, content):
    file = tmp_path_factory.getbasetemp() / "bytes.txt"
    file.write_bytes(content)
    try:
        table = read_table(file)
        assert all(len(table.numbers(column)) == len(table.rows) for column in range(table.width))
    except chanlab.InputError as error:
        assert str(file) in str(error)
