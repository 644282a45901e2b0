"""Changes at a given sample, and the switches, for a channel and a network alike."""

import json

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.base.results import as_json
from gnuradio.chanlab.emulator.drive.drive import DriveOptions
from gnuradio.chanlab.emulator.live_control import controller_of
from gnuradio.chanlab.emulator.run.drive import ChannelDrive
from gnuradio.chanlab.network.array_network import air_of
from gnuradio.chanlab.network.run.drive import NetworkDrive

from helpers import band_limited_noise, db, error_db, power, white_noise

RATE_HZ, FADE, LATENCY = 1e5, 500, 11
WIRE = {"paths": [{"spectrum": "static"}]}
FLAT = {"paths": [{}], "max_doppler_hz": 40}
ECHOES = {"paths": [{}, {"delay_s": 3.3e-5, "k_factor_db": 3, "los_doppler_hz": 17}]}
ECHOES |= {"max_doppler_hz": 40}
TONE = {"kind": "tone", "sir_db": 20, "offset_hz": 7000}
STAGES = [{"duration_s": 0.07, **FLAT}, {"duration_s": 0.05, "gain_db": -9, **ECHOES}]
MOVING = {
    "echoes": ECHOES,
    "shifted": {"paths": [{"doppler_shift_hz": 900}], "max_doppler_hz": 20},
    "timeline": {"timeline": STAGES, "loop": True},
    "track": {**ECHOES, "carrier_hz": 1e7, "track": {"range_m": [[0, 1e3], [9, 2e6]]}},
}


class Bench:
    """One link under a drive, as a pump runs it. Its output is aligned with its input."""

    def __init__(self, kind, keys, seed=3):
        if kind == "channel":
            emulator = chanlab.Emulator(chanlab.Scenario(**keys), RATE_HZ, seed)
            controller = controller_of(emulator)
            self.drive = ChannelDrive([controller], [lambda: emulator.signal_power], DriveOptions())
            self._schedule, self._process, self._link = controller.schedule, emulator.process, {}
        else:
            self._link, keys = {"from": "a", "to": "b"}, dict(keys)
            whole = {"sample_rate_hz": RATE_HZ, "carrier_hz": keys.pop("carrier_hz", 1e9)}
            whole |= {"nodes": {"a": {}, "b": {}}, "links": [self._link | keys]}
            network = chanlab.Network(whole, seed)
            self.drive = NetworkDrive(air_of(network), None, DriveOptions())
            self._schedule = air_of(network).schedule
            self._process = lambda samples: network.process({"a": samples})["b"]

    def ask(self, **keys):
        return as_json(self.drive.answer(json.dumps(self._link | keys)))

    def at(self, sample, **keys):
        assert self.ask(**keys, at_s=sample / RATE_HZ)["late_s"] == 0
        return self

    def process(self, samples):
        pieces = self.drive.pieces(self._schedule, samples.shape[-1])
        return np.concatenate([self._process(samples[..., each]) for each in pieces], axis=-1)

    def run(self, samples, cuts=()):
        padded = np.concatenate([samples, np.zeros((*samples.shape[:-1], LATENCY))], axis=-1)
        parts = [self.process(part) for part in np.split(padded, cuts, axis=-1) if part.size]
        return np.concatenate(parts, axis=-1)[..., LATENCY:]


@pytest.fixture(params=["channel", "network"])
def kind(request):
    return request.param


def ramp(count, start):
    return np.clip((np.arange(count) - start) / FADE, 0, 1)


@pytest.mark.parametrize("seed", range(3))
def test_each_change_begins_at_its_sample_in_whatever_order_they_come(kind, seed):
    """Many overlap, and there are more than the engine holds at once."""
    rng, count = np.random.default_rng(seed), 40_000
    samples = np.sort(rng.choice(count // 50, 90, replace=False)) * 50 + rng.integers(50)
    gains_db, bench, expected = rng.uniform(-20, 6, 90), Bench(kind, WIRE), np.ones(count)
    for index in rng.permutation(90):
        bench.at(samples[index], gain_db=gains_db[index])
    for sample, gain_db in zip(samples, gains_db, strict=True):
        expected += ramp(count, sample) * (10 ** (gain_db / 20) - expected)
    output = bench.run(np.ones(count), np.sort(rng.integers(count, size=4 * seed)))
    assert np.abs(output - expected).max() < 1e-4


def test_a_change_that_goes_first_is_kept_by_those_that_waited(kind):
    bench = Bench(kind, WIRE).at(2000, paths=[{"spectrum": "static", "phase_deg": 90}])
    bench.ask(gain_db=-20)
    assert np.allclose(bench.run(np.ones(3000))[[1999, -1]], [0.1, 0.1j], atol=1e-5)


def test_a_run_repeats_for_any_cuts_and_any_notice(kind):
    sent = band_limited_noise(40_000)
    changes = {
        9_001: {"max_doppler_hz": 200, "snr_db": 20},
        9_100: {"profile": "ETU"},
        21_000: {"freeze": True},
        25_003: {"freeze": False, "paths": [{}, {"delay_s": 0.03}]},
    }
    early = Bench(kind, ECHOES)
    for sample, keys in changes.items():
        early.at(sample, **keys)
    late, parts, first = Bench(kind, ECHOES), [], 0
    for sample, keys in changes.items():
        parts.append(late.process(sent[first : sample - 3100]))
        late.at(sample, **keys)
        first = sample - 3100
    parts.append(late.process(sent[first:]))
    assert error_db(np.concatenate(parts), early.process(sent)) < -100


def test_a_new_long_echo_is_whole_from_the_start_of_its_fade(kind):
    sent, echo = band_limited_noise(12_000), [{"spectrum": "static", "delay_s": 0.03}]
    output = Bench(kind, WIRE).at(8000, paths=echo).run(sent)
    share = ramp(12_000, 8000)
    assert error_db(output, (1 - share) * sent + share * np.roll(sent, 3000)) < -80


def test_a_change_keeps_its_sample_under_a_clock_offset():
    for sample in range(2996, 3020):  # One of these is the second output of one input.
        bench = Bench("channel", WIRE | {"radio": {"clock_offset_ppm": 1000}})
        output = bench.at(sample, gain_db=-200).run(np.ones(4000))
        assert np.allclose(output[100:3900], 1 - ramp(3900, sample)[100:], atol=5e-4)


def test_a_late_change_says_by_how_much_and_begins_there(kind):
    bench = Bench(kind, WIRE)
    before = bench.process(np.ones(5000 + LATENCY))
    reply = bench.ask(gain_db=-200, at_s=0.02)
    assert (reply["at_s"], reply["late_s"]) == (0.05, 0.03)
    assert reply["warning_codes"] == ["change_late"]
    output = np.append(before, bench.process(np.ones(1000)))[LATENCY:]
    assert np.allclose(output[100:], 1 - ramp(6000, 5000)[100:], atol=1e-4)


@pytest.mark.parametrize("name", MOVING)
def test_a_frozen_channel_stands_and_then_goes_on_from_there(kind, name):
    sent, stop, go = np.ones(40_000), 10_000, 23_456
    free = Bench(kind, MOVING[name]).run(sent)
    output = Bench(kind, MOVING[name]).at(stop, freeze=True).at(go, freeze=False).run(sent)
    assert error_db(output[:stop], free[:stop]) < -100
    assert np.abs(output[stop + FADE : go] - free[stop]).max() < 3e-3
    assert error_db(output[go + FADE :], free[stop + FADE : stop + len(sent) - go]) < -55


@pytest.mark.parametrize("name", MOVING)
def test_a_rewind_plays_the_channel_from_its_start(kind, name):
    sent = np.ones(30_000)
    bench = Bench(kind, MOVING[name]).at(3000, max_doppler_hz=90).at(12_345, reset=True)
    output, free = bench.run(sent), Bench(kind, MOVING[name]).run(sent)
    assert error_db(output[12_345 + FADE :], free[FADE:-12_345]) < -55


@pytest.mark.parametrize("time", [{}, {"at_s": 0}])
def test_a_change_before_the_first_sample_needs_no_fade(kind, time):
    bench, sent = Bench(kind, ECHOES), white_noise(2000)
    assert bench.ask(bypass=True, gain_db=-60, **time)["warnings"] == []
    assert error_db(bench.run(sent), 1e-3 * sent) < -100


def test_a_bypass_follows_the_level_of_each_stage(kind):
    stages = [stage | {"fade_s": 1e-3} for stage in STAGES]
    output = Bench(kind, {"timeline": stages, "loop": True}).at(0, bypass=True).run(np.ones(24_000))
    assert db(np.abs(output[[3000, 9000, 15_000, 22_000]]) ** 2) == pytest.approx(
        [0, -9] * 2, abs=1e-3
    )


@pytest.mark.parametrize("track_m", [[[0, 5e3, 0]], [[0, 5e3, 0], [10, 5.3e3, 0]]])
def test_a_bypass_keeps_what_the_distance_between_nodes_does(track_m):
    def heard(**link):
        nodes = {
            "a": {"position_m": [0, 0]},
            "b": {"track_m": track_m} if track_m[1:] else {"position_m": track_m[0][1:]},
        }
        keys = {"sample_rate_hz": RATE_HZ, "carrier_hz": 1e9, "path_loss": {"exponent": 2}}
        network = chanlab.Network(
            keys | {"nodes": nodes, "links": [{"from": "a", "to": "b", **link}]}, 1
        )
        network.set_link("a", "b", bypass="max_doppler_hz" in link)
        return network.process({"a": band_limited_noise(30_000)})["b"][3000:]

    assert error_db(heard(**ECHOES), heard(**WIRE)) < -55


def test_paths_without_phases_go_on_from_those_before(kind):
    ray = {"spectrum": "static", "doppler_shift_hz": 130}
    bench = Bench(kind, WIRE).at(0, paths=[ray | {"phase_deg": 120}]).at(1234, paths=[ray])
    expected = np.exp(2j * np.pi * (1 / 3 + 130 * np.arange(3000) / RATE_HZ))
    assert error_db(bench.run(np.ones(3000)), expected) < -55


def test_a_senders_power_fades_in_at_its_sample():
    keys = {"profile": "EPA", "max_doppler_hz": 300}
    output = Bench("network", keys).at(4000, signal_power=0.01).run(np.ones(6000))
    expected = Bench("network", keys).run(np.ones(6000)) * (1 + 9 * ramp(6000, 4000))
    assert error_db(output[:-20], expected[:-20]) < -70


def test_noise_that_is_set_by_its_level_stays_when_the_paths_grow_weak(kind):
    bench, count = Bench(kind, WIRE).at(0, noise_db=-50), 100_000
    bench.at(1000, paths=[{"spectrum": "static", "power_db": -20}], normalize=False, gain_db=-5)
    assert db(power(bench.run(np.zeros(count)))) == pytest.approx(-50, abs=4 * 4.34 / count**0.5)
    assert bench.ask(get=True)["snr_db"] == pytest.approx(25)


def test_the_noise_and_the_carrier_go_on_under_a_freeze():
    keys = FLAT | {"noise": {"snr_db": 10}, "radio": {"carrier_offset_hz": 500}}
    frozen = Bench("channel", keys).at(0, freeze=True)
    noise = Bench("channel", keys).run(np.zeros(9000))
    signal = (frozen.run(np.ones(9000)) - noise)[FADE:-LATENCY]
    assert np.allclose(signal[1:] / signal[:-1], np.exp(2j * np.pi * 500 / RATE_HZ), atol=1e-4)


def test_a_bypass_is_a_wire_and_the_fading_goes_on_beneath_it(kind):
    sent = band_limited_noise(20_000)
    keys = ECHOES | {"gain_db": -6, "radio": {"carrier_offset_hz": 300, "iq_gain_db": 2}}
    keys |= {"noise": {"snr_db": 5}, "interference": [TONE]} if kind == "channel" else {}
    plain, bypassed = (Bench(kind, keys).at(1000, max_doppler_hz=300) for _ in range(2))
    output = bypassed.at(4000, bypass=True).at(12_000, bypass=False).run(sent)
    wire = slice(4000 + FADE, 12_000)
    expected = sent[wire] * 10 ** (-6 / 20)
    assert error_db(output[wire], expected) < -100
    assert error_db(output[12_000 + FADE :], plain.run(sent)[12_000 + FADE :]) < -55


@pytest.mark.parametrize(("tx", "rx", "matrix"), [(2, 2, np.eye(2)), (1, 2, [[1], [1]])])
def test_a_bypass_joins_the_antennas_in_order(tx, rx, matrix):
    sent = white_noise((tx, 2000))
    bench = Bench("channel", ECHOES | {"antennas": {"tx": tx, "rx": rx}}).at(0, bypass=True)
    assert error_db(bench.run(sent)[:, FADE:], (matrix @ sent)[:, FADE:]) < -100


def test_a_ray_tracer_steers_the_phase_and_the_level(kind):
    """It gives a ray each millisecond, with the phase that its Doppler shift has turned it to."""
    bench, count = Bench(kind, WIRE), 6000
    for sample in range(0, count, 100):
        ray = {"spectrum": "static", "doppler_shift_hz": 130, "power_db": -20}
        ray["phase_deg"] = 30 + 360 * 130 * sample / RATE_HZ
        bench.at(sample, paths=[ray], normalize=False)
    expected = 0.1 * np.exp(1j * np.pi / 6 + 2j * np.pi * 130 * np.arange(count) / RATE_HZ)
    assert error_db(bench.run(np.ones(count))[FADE:], expected[FADE:]) < -55


@pytest.mark.filterwarnings("ignore:.*power changed")
def test_the_power_is_held_and_measured_again_on_request(kind):
    bench = Bench(kind, WIRE)

    def power_after(level, **keys):
        bench.ask(**keys) if keys else None
        bench.process(level**0.5 * np.ones(40_000))
        return bench.ask(get=True)["signal_power"]

    assert power_after(0.01, signal_power="measure") == pytest.approx(0.01, rel=0.01)
    assert power_after(0.04) == pytest.approx(0.01, rel=0.01)
    assert power_after(0.04, signal_power="measure") == pytest.approx(0.04, rel=0.01)
    assert power_after(100, signal_power="hold") == pytest.approx(0.04, rel=0.01)
    assert power_after(100, signal_power=7) == 7


def test_an_snr_holds_for_its_link(kind):
    bench, count = Bench(kind, WIRE | {"gain_db": -30}), 100_000
    noise = bench.at(0, snr_db=12).run(np.zeros(count))[FADE:]
    assert db(power(noise)) == pytest.approx(-42, abs=4 * 4.34 / count**0.5)
    assert bench.ask(get=True)["snr_db"] == pytest.approx(12)


def test_interference_comes_and_goes():
    bench = Bench("channel", WIRE).at(1000, interference=[TONE]).at(3000, interference=None)
    expected = 0.1 * (ramp(5000, 1000) - ramp(5000, 3000))
    assert np.allclose(np.abs(bench.run(np.zeros(5000))), expected, atol=1e-5)


def test_a_view_shows_the_gains_and_levels_that_the_stream_had(kind):
    bench = Bench(kind, ECHOES).at(2500, max_doppler_hz=150, gain_db=-3).at(9000, freeze=True)
    bench.at(12_000, freeze=False, rewind=True).at(15_000, bypass=True, gain_db=1)
    (view,) = bench.drive.views()
    view.true_paths([])
    output, samples = bench.run(np.ones(20_000)), np.array([900, 4000, 10_000, 14_000, 19_000])
    gains = np.concatenate([part.gains.sum(axis=(1, 2, 3)) for part in view.true_paths(samples)])
    assert np.abs(gains - output[samples]).max() < 3e-3
    inputs, outputs = view.levels()
    rows = output.reshape(20, 1000)
    assert [level.power for level in inputs] == pytest.approx([1] * 20)
    assert [level.power for level in outputs] == pytest.approx(power(rows, axis=1), rel=1e-4)
    assert [level.clipped_values for level in outputs] == [
        np.sum(np.abs([row.real, row.imag]) > 1) for row in rows
    ]


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ({"scenario_file": "/etc/passwd"}, "could name a file"),
        ({"Scenario": {"replay": {"sounding": "x"}}}, "could name a file"),
        (
            {"interference": [{"kind": "recording", "sir_db": 0, "FILE": "a.cf32"}]},
            "name of a file",
        ),
        ({"profile": "../presets/EVA"}, "unknown profile"),
        ({"at_s": 1}, "changes nothing"),
        ({"gain_db": -9, "at_s": -1}, "at_s is -1"),
        ({"gain_db": -9, "at_s": float("nan")}, "at_s is"),
        ({"gain_db": -9, "freeze": "perhaps"}, "freeze is"),
        ({"gain_db": -9, "signal_power": "loud"}, "hold, measure"),
        ({"gain_db": -9, "profile": "EVA", "paths": [{}]}, "profile and paths"),
        ({"gain_db": -9, "max_doppler_hz": 5}, "max_doppler_hz"),
    ],
)
def test_a_bad_request_changes_nothing(kind, keys, advice):
    bench = Bench(kind, WIRE)
    with pytest.raises(chanlab.InputError, match=advice):
        bench.ask(**keys)
    assert np.allclose(bench.run(np.ones(2000)), 1, atol=1e-5)


def test_changes_cannot_pile_up_without_bound(kind):
    bench = Bench(kind, WIRE)
    for sample in range(16):
        bench.at(1000 + sample, gain_db=-sample)
    with pytest.raises(chanlab.InputError, match="further apart"):
        bench.at(990, gain_db=0)


def test_a_change_that_no_longer_fits_or_never_begins_is_told(kind):
    bench = Bench(kind, FLAT).at(1000, max_doppler_hz=90).at(10**6, gain_db=3)
    assert bench.ask(**WIRE)["warning_codes"] == ["change_dropped"]
    bench.run(np.ones(3000))
    bench.drive.close()
    codes = [each.code for each in bench.drive.last_warnings()]
    assert codes == ["change_dropped", "changes_unused"]


def test_a_reset_drops_what_waits(kind):
    bench = Bench(kind, WIRE).at(2000, gain_db=-20).at(10**6, gain_db=3)
    bench.ask(reset=True)
    assert bench.ask(get=True)["waiting_changes"] == 0
    assert np.allclose(bench.run(np.ones(4000)), 1, atol=1e-5)
