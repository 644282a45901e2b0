"""Transmitter, emulator and sounder on simulated radios at 10 MS/s: long_run.py [SECONDS]."""

import sys
import time
from pathlib import Path

from gnuradio import chanlab, gr

RATE_HZ, FREQUENCY_HZ = 10e6, 915e6
SIM = "soapy:driver=chanlab_sim"
PROBE = chanlab.Probe.m_sequence(10, samples_per_chip=2)


def resident_mb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def main(seconds):
    relay = f"{SIM},rx_air=long_in,tx_air=long_out"
    far = f"{SIM},air=long_out,cfo_hz=20e3,clock_ppm=12,overflow_every_s=17,overflow_samples=12345"
    sinks = [
        chanlab.radio_sink(to, RATE_HZ, FREQUENCY_HZ, 0) for to in (f"{SIM},air=long_in", relay)
    ]
    sources = [chanlab.radio_source(address, RATE_HZ, FREQUENCY_HZ) for address in (relay, far)]
    scenario = chanlab.Scenario.from_profile("EVA", max_doppler_hz=70, gain_db=-12)
    correlator = chanlab.sliding_correlator(PROBE, RATE_HZ)
    statistics = chanlab.statistics(PROBE, RATE_HZ, interval_s=10)
    graph = gr.top_block()
    graph.connect(chanlab.pn_source(PROBE), sinks[0])
    graph.connect(sources[0], chanlab.fading_channel(scenario, RATE_HZ, seed=1), sinks[1])
    graph.connect(sources[1], correlator, statistics)

    graph.start()
    for tenth in range(1, 11):
        sizes = []  # each analysis takes memory and gives it back, so one reading would mislead
        for _ in range(int(seconds)):
            time.sleep(0.1)
            sizes.append(resident_mb())
        figures = statistics.figures()
        print(
            f"\n{tenth * seconds / 10:5.0f} s: {min(sizes):.0f} to {max(sizes):.0f} MB, "
            f"{figures['total_snapshots']:,} snapshots, {figures['total_gaps']} gaps, spread "
            f"{1e9 * figures.get('rms_delay_spread_s', 0):.0f} ns, "
            f"{figures.get('clock_offset_ppm', 0):.4f} ppm",
            flush=True,
        )
    graph.stop()
    graph.wait()

    for name, source, sink in zip(("first", "second"), sources, sinks, strict=True):
        truth, seen = source._driver.block.read_setting, source.status()
        print(
            f"{name} hop: the receiver dropped {truth('lost_samples'):.0f} samples in "
            f"{truth('overflows'):.0f} overflows, and {seen['lost_samples']} in "
            f"{seen['overflows']} were reported; "
            f"{sink._driver.block.read_setting('underflows'):.0f} underflows"
        )
    print(f"the correlator counted {correlator.lost_samples} samples in {correlator.overflows}")


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 600)
