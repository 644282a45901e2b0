"""What a network's receivers hear, against single channels, closed forms and float64 sums."""

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.network.array_network import air_of
from networks import EVA, RATE_HZ, emulator_for, network_of, signals_for, sum_of_emulators

from helpers import band_limited_noise, db, delayed, error_db, power, white_noise

LIGHT_M_S, LATE = 299_792_458.0, 11
SHARED = {
    "EVA": EVA,
    "slow": {"profile": "EPA", "max_doppler_hz": 5},
    "fast": {"profile": "ETU", "max_doppler_hz": 300},
    "still": {"profile": "AWGN", "gain_db": -7},
    "direct ray": {"profile": "TDL-D", "delay_spread_s": 3e-7, "max_doppler_hz": 100},
    "shadowed": {**EVA, "carrier_hz": 2e9, "shadowing": {"sigma_db": 6, "decorrelation_m": 5}},
    "antennas": {**EVA, "antennas": {"tx": 2, "rx": 3, "correlation": "medium"}},
    "polarised": {**EVA, "polarization": {"rx_turning": {"time_s": 0.1}}},
    "sliding": {"profile": "Moving_UMTS"},
}
ALONE = {
    "far echo": {"paths": [{}, {"delay_s": 1e-3}], "max_doppler_hz": 10},
    "very fast": {"profile": "EPA", "max_doppler_hz": 20e3},
    "faults": {**EVA, "radio": {"carrier_offset_hz": 900, "amplifier": {"backoff_db": 3}}},
    "timeline": {**EVA, "timeline": [{"duration_s": 4e-3}, {"duration_s": 1, "profile": "EPA"}]},
}


@pytest.mark.parametrize("name", [*SHARED, *ALONE])
def test_it_is_the_sum_of_single_emulators(name):
    keys = {**SHARED, **ALONE}[name]
    links = {"between": ["a", "b"], **keys}, {"from": "c", "to": ["a", "b"], **EVA, "gain_db": -9}
    network = network_of("abc", *links)
    sent = signals_for(network, 1 << 16)
    heard, expected = network.process(sent), sum_of_emulators(network, sent)
    assert max(error_db(heard[node], expected[node]) for node in "ab") < -60
    assert air_of(network).engine.shared_links == (4 if name in SHARED else 2)


@pytest.mark.parametrize("rate_hz", [1.92e6, 23.04e6, 122.88e6])
def test_a_mesh_matches_a_float64_sum_of_its_rays(rate_hz):
    network = network_of("abcdef", {"between": list("abcdef"), **EVA}, rate_hz=rate_hz)
    count = 1 << 14
    sent, expected = signals_for(network, count), 0
    for sender in "bcdef":
        emulator = emulator_for(network, sender, "a")
        delays = emulator.true_delays_s([0])[:, 0] * rate_hz
        for gains, delay in zip(emulator.true_gains(np.arange(count)), delays, strict=True):
            expected += gains * delayed(sent[sender], delay)
    heard = network.process(sent)["a"][LATE:]
    assert error_db(heard[500:-50], expected[500 : -LATE - 50]) < -63


def test_cuts_do_not_change_it_and_threads_change_no_bit():
    def heard(threads, cuts):
        links = {"between": list("abc"), **EVA}, {"from": "d", "to": "a", **ALONE["faults"]}
        nodes = {name: {"noise_db": -20} for name in "abcd"}
        network = network_of(nodes, *links, threads=threads)
        sent = {name: np.split(each, cuts) for name, each in signals_for(network, 1 << 17).items()}
        pieces = [dict(zip(sent, each, strict=True)) for each in zip(*sent.values(), strict=True)]
        return np.concatenate([network.process(each)["a"] for each in pieces])

    cuts = [1, 1, 2, 400, 3061, 3062, 20_000]
    assert np.array_equal(heard(1, cuts), heard(3, cuts))
    assert error_db(heard(1, cuts), heard(2, [])) < -110


def test_another_node_changes_no_other_link_and_no_noise():
    link, noisy = {"between": ["a", "b"], **EVA}, {"noise_db": -10}
    small = network_of({"a": noisy, "b": noisy}, link)
    more = {"between": ["z", "b"], **SHARED["fast"]}, {**link, "between": ["b", "a"]}
    large = network_of({"z": noisy, "b": noisy, "a": noisy}, *more)
    sent = signals_for(small, 1 << 15)
    assert error_db(large.process(sent)["b"], small.process(sent)["b"]) < -110
    seeds = {each.link_seed(*pair) for each in (small, large) for pair in ("ab", "ba")}
    assert len(seeds) == 2 and network_of("ab", link, seed=2).link_seed("a", "b") not in seeds


def matrices(network, sender, receiver, count=4000):
    """The gain of each pair of antennas against time, from a network that has one flat path."""
    ports, columns = network.senders[sender], []
    for port in range(ports):
        air_of(network).start_engine()
        steady = np.outer(np.arange(ports) == port, np.ones(count))
        columns.append(np.atleast_2d(network.process({sender: steady})[receiver])[:, LATE:])
    return np.stack(columns, axis=1)


@pytest.mark.parametrize("doppler_hz", [20, 5000])
@pytest.mark.parametrize(
    "keys", [{}, {"polarization": {"tx_slants_deg": [45, -45], "rx_slants_deg": [0, 60, 90]}}]
)
def test_a_reciprocal_link_is_transposed(keys, doppler_hz):
    link = {"between": ["a", "b"], "profile": "Rayleigh", "max_doppler_hz": doppler_hz, **keys}
    nodes = {"a": {"antennas": 2}, "b": {"antennas": 3}}
    network = network_of(nodes, {**link, "reciprocal": True}, rate_hz=1e6)
    there, back = matrices(network, "a", "b"), matrices(network, "b", "a")
    assert there.shape[:2] == (3, 2) and error_db(back.transpose(1, 0, 2), there) < -60


def test_without_reciprocal_the_ways_are_independent_and_each_end_keeps_its_correlation():
    antennas = {"tx": 2, "rx": 2, "tx_correlation": 0.9}
    link = {
        "between": ["a", "b"],
        "profile": "Rayleigh",
        "max_doppler_hz": 100,
        "antennas": antennas,
    }
    network, count = network_of("ab", link, rate_hz=4000), 100_000
    there, back = matrices(network, "a", "b", count), matrices(network, "b", "a", count)
    tolerance = 5 / np.sqrt(count * 100 / 4000)  # about one independent value in a Doppler cycle
    pairs = [(there[0, 0], back[0, 0]), (back[0, 0], back[1, 0]), (back[0, 0], back[0, 1])]
    found = [abs(np.mean(first * second.conj())) for first, second in pairs]
    assert found == pytest.approx([0, 0.9, 0], abs=tolerance)


def test_noise_is_absolute_and_each_antennas_own():
    nodes = {"a": {"noise_db": -30, "antennas": 2}, "b": {"noise_db": -30}, "c": {}}
    network, count = network_of(nodes, {"between": list("abc"), **EVA, "gain_db": -50}), 100_000
    heard = network.process({"c": np.zeros(count)})
    noises = np.vstack([heard["a"], heard["b"]])
    assert np.abs(np.cov(noises) / 1e-3 - np.eye(3)).max() < 5 / np.sqrt(count)
    assert not heard["c"].any()


@pytest.mark.parametrize("signal_power", [49_000, "keyed"])
def test_a_sender_is_scaled_to_one_from_its_first_burst(signal_power):
    network = network_of(
        {"a": {"signal_power": signal_power}, "b": {}}, {"from": "a", "to": "b", "profile": "AWGN"}
    )
    burst = np.exp(2j * np.pi * np.random.default_rng(0).random(7680))
    assert not network.process({"a": np.zeros(7680)})["b"].any()
    for _ in range(3):
        heard = network.process({"a": np.concatenate([49_000**0.5 * burst, np.zeros(7680)])})["b"]
        assert error_db(heard[LATE : LATE + 7680], burst) < -60


@pytest.mark.parametrize("keys", [EVA, ALONE["far echo"], {**EVA, "antennas": {"tx": 2, "rx": 2}}])
def test_the_sinr_is_that_of_the_links_heard_one_by_one(keys):
    nodes = {"station": {}, "phone": {"noise_db": -25}, "jammer": {"signal_power": 0.25}}
    jamming = {"from": "jammer", "to": "phone", "profile": "EPA", "max_doppler_hz": 30}
    network = network_of(nodes, {"between": ["station", "phone"], **keys, "gain_db": -10}, jamming)
    count = 1 << 18
    narrow = band_limited_noise(count, edge=0.05)  # a beam of it meets only part of the channel
    sent = {
        "station": np.squeeze([narrow] * network.senders["station"]),
        "jammer": white_noise(count),
    }
    heard = network.process(sent)["phone"]
    wanted, jammed = (
        power(emulator_for(network, name, "phone").process(sent[name])) for name in sent
    )
    phone = network.status()["nodes"]["phone"]
    assert phone["sinr_from"] == "station"  # though the jammer is stronger
    assert phone["sinr_db"] == pytest.approx(db(wanted / (4 * jammed + 10**-2.5)), abs=0.3)
    assert phone["received_db"] == pytest.approx(db(power(heard)), abs=0.01)
    network.process({"jammer": sent["jammer"]})
    phone = network.status()["nodes"]["phone"]
    assert (phone["sinr_db"], phone["sinr_withheld"]) == (None, "no signal")


def placed(nodes, rate_hz, **link):
    loss = {"carrier_hz": 2e9, "path_loss": {"model": "free_space"}}
    return network_of(nodes, {"between": list(nodes), **link}, rate_hz=rate_hz, **loss)


@pytest.mark.parametrize(
    ("track", "rate_hz"),
    [
        ([[0, 300, 400, 0]], 1e6),
        ([[0, -10, 4, 0], [0.4, 10, 4, 0]], 1e6),
        ([[0.05, 900, 0, 0], [0.2, 903, 0, 0], [0.3, 901, 1, 0]], 1e6),
        ([[0, 5e4, 0, 0], [1, 5.3e4, 0, 0]], 1e6),
        ([[0, -20, 3, 0], [30, 20, 3, 0]], 8000),
    ],
    ids=["still", "passing", "turning", "far and fast", "walking"],
)
def test_distance_sets_the_gain_the_delay_and_the_doppler(track, rate_hz):
    """Against Friis' loss and a tone that left one time of flight earlier."""
    network = placed(
        {"mast": {"position_m": [0, 0, 2]}, "car": {"track_m": track}}, rate_hz, profile="AWGN"
    )
    times, rows, tone_hz = np.arange(350_000) / rate_hz, np.array(track), 0.3 * rate_hz
    x, y, z = (np.interp(times, rows[:, 0], axis) for axis in rows[:, 1:].T)
    flight_s = np.sqrt(x**2 + y**2 + (z - 2) ** 2) / LIGHT_M_S
    turns = tone_hz * (times - flight_s) - 2e9 * flight_s
    expected = np.exp(2j * np.pi * turns) / (4 * np.pi * 2e9 * flight_s)
    heard = network.process(dict.fromkeys(network.senders, np.exp(2j * np.pi * tone_hz * times)))
    for each in heard.values():
        assert error_db(each[LATE + 300 :], expected[300:-LATE]) < -58


def test_motion_shifts_the_direct_ray_and_spreads_the_scatter():
    nodes = {"mast": {"position_m": [0, 0]}, "car": {"track_m": [[0, 2e5, 0], [100, 1.97e5, 0]]}}
    rice = {"k_factor_db": 0, "los_doppler_ratio": -0.7}
    gains = placed(nodes, 8000, paths=[rice]).process({"mast": np.ones(200_000)})["car"]
    spectrum, hz = np.abs(np.fft.fft(gains)) ** 2, np.fft.fftfreq(len(gains), 1 / 8000)
    doppler_hz = 30 * 2e9 / LIGHT_M_S
    assert hz[spectrum.argmax()] == pytest.approx(doppler_hz, abs=0.05)
    # Half of the power is in the ray, and half in Jakes' spectrum about zero.
    moments = [np.average((hz / doppler_hz) ** order, weights=spectrum) for order in (1, 2)]
    assert moments == pytest.approx([0.5, 0.75], abs=0.05)


def test_a_handset_walks_from_one_cell_to_another():
    nodes = {
        "west": {"position_m": [0, 0]},
        "east": {"position_m": [200, 0]},
        "phone": {"track_m": [[0, 20, 5], [100, 180, 5]]},
    }
    link = {"from": ["west", "east"], "to": "phone", "profile": "AWGN"}
    network = network_of(nodes, link, rate_hz=2000, carrier_hz=9e8, path_loss={"exponent": 3})
    served = []
    for _ in range(100):
        network.process({"west": white_noise(2000, 1), "east": white_noise(2000, 2)})
        served.append(network.status()["nodes"]["phone"])
    assert [each["sinr_from"] for each in served[:49] + served[51:]] == ["west"] * 49 + [
        "east"
    ] * 49
    assert served[25]["sinr_db"] == pytest.approx(
        30 * np.log10(np.hypot(139.2, 5) / np.hypot(60.8, 5)), abs=0.3
    )


def test_64_nodes_run():
    names = [f"n{index}" for index in range(64)]
    link = {"from": names[1:], "to": names[0], "profile": "AWGN"}
    network = network_of({name: {} for name in names}, link)
    heard = network.process(
        {name: np.full(100, index) for index, name in enumerate(names) if index}
    )
    assert heard["n0"][LATE:] == pytest.approx(63 * 64 / 2, rel=1e-5)


@pytest.mark.parametrize(
    ("sent", "advice"),
    [
        ({"z": [1]}, "unknown sender 'z'"),
        ({"a": [1, 2], "b": [1]}, "pad the shorter"),
        ({"a": np.ones((2, 5))}, r"give shape \(n,\)"),
        (np.ones(5), "give a dictionary"),
    ],
)
def test_wrong_arrays_are_refused(sent, advice):
    with pytest.raises(chanlab.InputError, match=advice):
        network_of("ab", {"between": ["a", "b"], **EVA}, rate_hz=RATE_HZ).process(sent)


def test_a_keyed_power_that_was_measured_on_idle_noise_is_flagged():
    nodes = {"a": {"signal_power": "keyed"}, "b": {}}
    network = network_of(nodes, {"from": "a", "to": "b", "profile": "AWGN"}, rate_hz=1e5)
    network.process({"a": 0.1 * white_noise(30_000)})
    with pytest.warns(UserWarning, match=r"a: the input.s power changed .* (19|20)\.\d dB higher"):
        network.process({"a": white_noise(100_000)})
