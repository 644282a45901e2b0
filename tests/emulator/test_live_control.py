import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pmt
import pytest
from gnuradio import blocks, chanlab, gr

from helpers import db, error_db, power, running, wait_until

RATE_HZ = 1e5
WALK = chanlab.Scenario(
    carrier_hz=1e9,
    speed_m_s=3,
    paths=[{"k_factor_db": 0, "los_doppler_ratio": 0.7}, {"delay_s": 3e-5, "spectrum": "gaus1"}],
    shadowing={"sigma_db": 3, "decorrelation_m": 5},
    polarization={"cross_coupling_db": -6},
)
FAR = WALK.replace(paths=[{"delay_s": 0.05}])


@pytest.mark.parametrize(
    ("setter", "value"),
    [
        ("set_speed_m_s", 9),
        ("set_speed_m_s", 0),
        ("set_max_doppler_hz", 1),
        ("set_gain_db", -20),
        ("set_cross_coupling_db", 0),
        ("set_scenario", FAR),
    ],
)
def test_changes_make_no_click_or_gap(setter, value):
    emulator = chanlab.Emulator(WALK, RATE_HZ, seed=1)
    before = emulator.process(np.ones(54_321))[:, 100:]
    getattr(emulator, setter)(value)
    output = np.hstack([before, emulator.process(np.ones(20_000))])
    assert np.abs(np.diff(output)).max() < 0.02
    assert np.abs(output).sum(axis=0).min() > 0
    assert error_db(output[..., -1], emulator.true_gains([74_309]).sum(axis=2).ravel()) < -50


def test_a_speed_change_carries_on_along_the_same_path():
    steady, slowed = (chanlab.Emulator(WALK, RATE_HZ, seed=1) for _ in range(2))
    late = steady.latency_samples
    route = steady.process(np.ones(90_000 + late))[:, late:]
    slowed.process(np.ones(50_000 + late))
    slowed.set_speed_m_s(1.5)
    assert error_db(slowed.process(np.ones(80_000))[:, 1000::2], route[:, 50_500:]) < -55


def test_gain_keeps_the_snr_and_snr_can_go():
    emulator = chanlab.Emulator(chanlab.Scenario(paths=[{"spectrum": "static"}]), RATE_HZ, 1)
    emulator.set_snr_db(10)
    emulator.set_gain_db(-6)
    output = emulator.process(np.ones(101_000))[1000:]
    assert (db(abs(output.mean()) ** 2), db(output.var())) == pytest.approx((-6, -16), abs=0.1)
    emulator.set_snr_db(None)
    assert emulator.process(np.ones(2000))[1000:].var() < 1e-12


def test_a_bad_setting_changes_nothing():
    emulator = chanlab.Emulator(WALK, RATE_HZ)
    with pytest.raises(chanlab.InputError, match="Doppler limit"):
        emulator.set_max_doppler_hz(1e4)
    with pytest.raises(chanlab.InputError, match="outputs cannot change"):
        emulator.set_scenario(WALK.replace(polarization=None))
    assert emulator.scenario == WALK


def test_message_port_survives_bad_messages(capfd):
    block = chanlab.fading_channel(chanlab.Scenario(paths=[{"spectrum": "static"}]), RATE_HZ)
    graph, level = gr.top_block(), blocks.probe_signal_c()
    graph.connect(blocks.vector_source_c([1] * 100, True), block, level)

    def reaches(expected, *messages):
        for message in messages:
            block.to_basic_block()._post(pmt.intern("control"), message)
        deadline = time.monotonic() + 20
        while abs(level.level() - expected) > 1e-4 and time.monotonic() < deadline:
            time.sleep(0.005)
        return abs(level.level() - expected) <= 1e-4

    bad = [pmt.to_pmt(each) for each in ("text", 3, {"gian_db": 1}, {"gain_db": "nan"}, (1, 2))]
    bad += [pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(3, 0)), pmt.to_pmt({"scenario": 5})]
    graph.start()
    try:
        assert reaches(0.1, *bad, pmt.cons(pmt.intern("gain_db"), pmt.from_double(-20)))
        assert reaches(1j, pmt.to_pmt({"scenario": "paths: [{spectrum: static, phase_deg: 90}]"}))
        whole = {"scenario": {"paths": [{"spectrum": "static"}]}, "gain_db": 20}
        assert reaches(10, pmt.to_pmt(whole))
    finally:
        graph.stop()
        graph.wait()
    logged = "".join(capfd.readouterr())
    assert logged.count("ignored") == len(bad) and "did you mean gain_db" in logged


@pytest.mark.parametrize("every", [1, 100, 9000])
def test_gains_output_is_the_truth(every):
    block = chanlab.fading_channel(WALK, RATE_HZ, seed=2, gains_every=every)
    graph, co_polar = gr.top_block(), blocks.vector_sink_c()
    truth = blocks.vector_sink_c(block.gains_per_item)
    graph.connect(blocks.vector_source_c([1] * 30_000), block, co_polar)
    graph.connect((block, 1), blocks.null_sink(gr.sizeof_gr_complex))
    graph.connect((block, 2), truth)
    graph.run()
    gains = np.reshape(truth.data(), (-1, 2, 2, 1))
    expected = chanlab.Emulator(WALK, RATE_HZ, seed=2).true_gains(np.arange(0, 30_000, every))
    assert np.array_equal(gains.transpose(2, 3, 1, 0), expected)
    output = np.array(co_polar.data())[block.latency_samples :: every]
    assert power(output[3:] - gains[3 : len(output), :, 0, 0].sum(axis=1)) < 1e-6


def test_setters_and_messages_at_once_leave_the_stream_whole():
    block = chanlab.fading_channel(WALK, RATE_HZ, seed=1)
    graph, total = gr.top_block(), blocks.integrate_cc(10_000)
    graph.connect(
        blocks.vector_source_c([1] * 100, True), block, total, sink := blocks.vector_sink_c()
    )
    graph.connect((block, 1), blocks.null_sink(gr.sizeof_gr_complex))
    setters = (
        block.set_gain_db,
        block.set_max_doppler_hz,
        lambda value: block.to_basic_block()._post(
            pmt.intern("control"), pmt.to_pmt({"snr_db": value})
        ),
    )
    with running(graph), ThreadPoolExecutor(3) as threads:
        list(threads.map(lambda setter: [setter(value) for value in range(20)], setters))
        wait_until(lambda: block.scenario.noise and block.scenario.noise.snr_db == 19)
    assert (block.scenario.gain_db, block.scenario.max_doppler_hz) == (19, 19)
    assert len(sink.data()) and np.isfinite(sink.data()).all()
