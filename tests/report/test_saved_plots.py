"""Plots as PDF and SVG, and the numbers in them as CSV."""

import csv
from pathlib import Path

import numpy as np
import pytest
from gnuradio.chanlab.base.errors import InputError
from gnuradio.chanlab.report.figures import empty_figure, new_figure, save_plots


def table_of(figure, folder):
    figure.savefig(folder / "data.csv")
    return list(csv.reader((folder / "data.csv").read_text("utf-8").splitlines()))


def test_every_kind_of_mark_gives_back_its_numbers(tmp_path):
    figure, axes = new_figure()
    axes.set(xlabel="Time (s)", ylabel="RMS delay\nspread (ns)")
    axes.plot([1, 2], [-5, np.nan], label="=a user's group")
    axes.axhline(7, label="floor")
    axes.errorbar([3], [10], [[1], [2]], capsize=2, label="measured")
    axes.fill_between([1, 2], [3, 4], [5, 6], label="band")
    figure.colorbar(axes.scatter([8], [9], c=[-3], label="spots"), label="Gain (dB)")
    axes.axvspan(0.5, 0.75, label="span")
    assert table_of(figure, tmp_path) == [
        ["Series", "Time (s)", "RMS delay spread (ns)", "Gain (dB)"],
        ["'=a user's group", "1.0", "-5.0", ""],
        ["'=a user's group", "2.0", "", ""],
        ["floor", "", "7.0", ""],
        ["measured", "3.0", "10.0", ""],
        ["measured, lower end", "3.0", "9.0", ""],
        ["measured, upper end", "3.0", "12.0", ""],
        ["band, lower end", "1.0", "3.0", ""],
        ["band, lower end", "2.0", "4.0", ""],
        ["band, upper end", "1.0", "5.0", ""],
        ["band, upper end", "2.0", "6.0", ""],
        ["spots", "8.0", "9.0", "-3.0"],
        ["span", "0.5", "", ""],
        ["span", "0.75", "", ""],
    ]


def test_a_map_gives_each_cell_and_panels_share_their_headings(tmp_path):
    figure = empty_figure((4, 4))
    upper, lower = figure.subplots(2, sharex=True)
    image = upper.imshow([[1, 2], [3, np.nan]], extent=(0, 4, 10, 30), origin="lower", label="map")
    figure.colorbar(image, label="Power (dB)")
    upper.set(title="Above", ylabel="Doppler (Hz)")
    lower.plot([1], [5])
    lower.set(xlabel="Delay (µs)", ylabel="Power (dB)")
    assert table_of(figure, tmp_path) == [
        ["Panel", "Series", "Delay (µs)", "Doppler (Hz)", "Power (dB)"],
        ["Above", "map", "1.0", "15.0", "1.0"],
        ["Above", "map", "3.0", "15.0", "2.0"],
        ["Above", "map", "1.0", "25.0", "3.0"],
        ["Above", "map", "3.0", "25.0", ""],
        ["2", "series 1", "1.0", "", "5.0"],
    ]


def test_a_folder_of_plots_replaces_nothing_unasked(tmp_path):
    plots, mine = {"level": new_figure("Level")[0]}, tmp_path / "level.csv"
    mine.write_text("mine")
    with pytest.raises(InputError, match=r"level\.csv exists"):
        save_plots(plots, tmp_path, False, [])
    with pytest.raises(InputError):
        save_plots(plots, tmp_path, True, [mine])
    with pytest.raises(InputError, match="give that file another name"):
        save_plots(plots, tmp_path, True, [tmp_path / "level.svg"])
    assert list(tmp_path.iterdir()) == [mine] and mine.read_text() == "mine"
    save_plots(plots, tmp_path, True, [])
    assert mine.read_text().startswith("Series") and "<svg" in (tmp_path / "level.svg").read_text()
    pdf = (tmp_path / "level.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and b"/Type3" not in pdf


def test_pathloss_gives_the_data_of_its_plot(command):
    losses = "".join(f"{d},{40 + 30 * np.log10(d) + (-1) ** d}\n" for d in range(1, 21))
    Path("losses.csv").write_text(f"distance_m,loss_db\n{losses}")
    assert command("pathloss", "losses.csv", "--plot", "losses.csv") != 0
    assert command("pathloss", "losses.csv", "--plot", "fit.pdf", "--plot", "fit.csv") == 0
    assert Path("fit.pdf").read_bytes().startswith(b"%PDF")
    rows = list(csv.DictReader(Path("fit.csv").read_text("utf-8").splitlines()))
    points = [(float(row["Distance (m)"]), float(row["Loss (dB)"])) for row in rows[:20]]
    assert points == pytest.approx(np.loadtxt("losses.csv", delimiter=",", skiprows=1))


def test_ber_saves_its_plots_and_asks_for_room_before_it_runs(command):
    line = "ber", "--profile", "AWGN", "--modulation", "bpsk", "--symbol-rate", 1e4, "--ebn0", 2
    line += "--bits", 5000, "--plots", "plots"
    (point,) = command.json(*line)["points"]
    rows = csv.DictReader(Path("plots/bit-errors.csv").read_text("utf-8").splitlines())
    rates = {row["Series"]: float(row["Bit error rate"]) for row in rows}
    assert rates["measured"] == pytest.approx(point["ber"])
    assert [rates[f"measured, {end} end"] for end in ("lower", "upper")] == pytest.approx(
        point["interval"]
    )
    assert command(*line) != 0 and "--force" in command.err
