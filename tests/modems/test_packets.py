"""Packet error rates, and how often the intervals hold the truth."""

import csv
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.modems.error_counts import rate_interval
from scipy import stats

WIRE = chanlab.Scenario.from_profile("AWGN")
FRAME = 512


def assert_covers(intervals, truth, at_most=1.0):
    held = np.mean([low <= truth <= high for low, high in intervals])
    assert 0.95 - 2.5 * (0.95 * 0.05 / len(intervals)) ** 0.5 < held <= at_most


@pytest.mark.parametrize("lost", [0, 1, 5, 20, 39, 40])
def test_for_single_packets_it_is_the_exact_binomial_interval(lost):
    exact = stats.binomtest(lost, 40).proportion_ci()
    assert rate_interval(np.arange(40) < lost, 40, 1) == pytest.approx(exact, abs=0.004)


@pytest.mark.parametrize("frames", [1, 3, 100])
@pytest.mark.parametrize("bit_rate", [0, 1e-4, 1e-2])
@pytest.mark.parametrize("loss_rate", [3e-4, 0.01, 0.06, 0.5, 0.98])
def test_coverage_with_lost_packets_among_single_errors(frames, bit_rate, loss_rate):
    rng = np.random.default_rng(1)
    lost = rng.binomial(frames, loss_rate, (600, 32))
    errors = FRAME * lost + rng.binomial(FRAME * (frames - lost), bit_rate)
    intervals = [rate_interval(each, 32 * frames * FRAME, FRAME) for each in errors]
    assert_covers(intervals, loss_rate + (1 - loss_rate) * bit_rate)
    if not bit_rate:
        assert_covers([rate_interval(each, 32 * frames, 1) for each in lost], loss_rate)


@pytest.mark.parametrize("bursts", [2, 50, 5000])
def test_coverage_with_bursts_of_any_size(bursts):
    rng = np.random.default_rng(1)
    counts = rng.poisson(bursts / 32, (1000, 32))
    errors = counts + rng.negative_binomial(counts + 1e-9, 1 / 40)  # each burst has 40 on average
    intervals = [rate_interval(each, 10**7, 80) for each in errors]
    assert_covers(intervals, 40 * bursts / 1e7, at_most=0.99 if bursts > 1000 else 1)


class WholePackets:
    """A packet is lost when any of its samples is under 0.3 of the sent size."""

    samples_per_symbol, frame_bits = 1, FRAME

    def modulate(self, bits):
        return np.append(1 - 2.0 * bits, np.zeros(FRAME // 4))

    def demodulate(self, samples):
        values = samples[:FRAME].real
        return values < 0 if np.abs(values).min() > 0.3 else None


def whole_packet_losses(ebn0_db):
    return 1 - stats.norm.cdf(0.7 * np.sqrt(2 * 10 ** (ebn0_db / 10))) ** FRAME


def test_coverage_for_a_modem_that_loses_whole_packets():
    runs = [
        chanlab.measure_ber(WIRE, WholePackets(), 1e5, [11, 12.5], bits=1000, seed=seed)["points"]
        for seed in range(40)
    ]
    for points in zip(*runs, strict=True):
        for interval in ("interval", "per_interval"):
            truth = whole_packet_losses(points[0]["ebn0_db"])
            assert_covers([point[interval] for point in points], truth)


def test_coverage_for_a_reference_modem_in_rare_fades():
    flat = chanlab.Scenario.from_profile("Rayleigh", max_doppler_hz=5)
    points = [
        chanlab.measure_ber(flat, "dbpsk", 1e5, 25, bits=4000, seed=seed)["points"][0]
        for seed in range(40)
    ]
    assert_covers([point["interval"] for point in points], 1 / (2 + 2 * 10**2.5))


def test_throughput_counts_the_packets_that_arrive_over_all_of_the_air_time():
    (point,) = chanlab.measure_ber(WIRE, WholePackets(), 1e5, 10.5, bits=1_000_000)["points"]
    per = whole_packet_losses(10.5)
    assert point["per"] == pytest.approx(per, abs=4 * (per * (1 - per) / point["packets"]) ** 0.5)
    assert (point["packet_bits"], point["packets"]) == (FRAME, point["bits"] // FRAME)
    assert point["throughput_bit_s"] == pytest.approx(0.8e5 * (1 - point["per"]))
    low, high = point["throughput_interval_bit_s"]
    assert low < 0.8e5 * (1 - per) < high < 1.1 * low


def test_a_modem_that_cannot_lose_packets_may_say_so():
    class Plain(WholePackets):
        loses_packets = False

        def demodulate(self, samples):
            return samples[:FRAME].real < 0

    plain, lossy = (
        chanlab.measure_ber(WIRE, modem, 1e5, 30, bits=100_000)["points"][0]
        for modem in (Plain(), WholePackets())
    )
    assert 3 < plain["interval"][1] * plain["bits"] < 10
    assert 3 < lossy["interval"][1] * lossy["packets"] < 4


def test_packets_of_a_reference_modem(command):
    line = (
        "ber --profile AWGN --modulation qpsk --symbol-rate 1e5 --ebn0 5 7 --bits 3e5 --workers 1"
    )
    points = command.json(*line.split(), "--packet-bits", 200, "--out", "o")["points"]
    for point in points:
        per = 1 - stats.norm.cdf(np.sqrt(2 * 10 ** (point["ebn0_db"] / 10))) ** 200
        assert point["per"] == pytest.approx(per, abs=4 * (per * (1 - per) / 1500) ** 0.5)
        assert point["throughput_bit_s"] == pytest.approx(2e5 * (1 - point["per"]))
    rows = list(csv.DictReader(Path("o/ber.csv").read_text().splitlines()))
    assert list(rows[0])[:7] == ["ebn0_db", "theory", "ber", "errors", "bits", "low", "high"]
    assert [float(row["per_high"]) for row in rows] == [each["per_interval"][1] for each in points]
    assert Path("o/packets.png").read_bytes().startswith(b"\x89PNG")
    assert command(*line.split(), "--packet-bits", 7) == 2 and "even number" in command.err
