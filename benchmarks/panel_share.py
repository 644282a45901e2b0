"""The share of a core that the Channel Panel takes, and what it costs the stream beside it.

It needs a screen, such as that of `xvfb-run -s '-screen 0 1366x768x24'`.
"""

import statistics
import sys
import time

import numpy as np
from gnuradio import blocks, chanlab, gr
from harness import noise
from PyQt5 import QtCore, QtWidgets, sip

SETTLING_S, SECONDS, ROUNDS = 1.0, 5.0, 5
ORBIT = {"orbit": {"altitude_m": 6e5, "elevation_deg": 50}}


def channel(rate_hz, profile, **keys):
    return lambda: (
        chanlab.fading_channel(chanlab.Scenario(profile=profile, **keys), rate_hz),
        rate_hz,
    )


def network(phones):
    nodes = {"mast": {"position_m": [0, 0]}}
    nodes |= {f"phone{n}": {"track_m": [[0, 50 + n, 9 * n], [99, 999, 0]]} for n in range(phones)}
    links = [{"between": ["mast", name], "profile": "EVA"} for name in list(nodes)[1:]]
    keys = {"carrier_hz": 9e8, "path_loss": {"model": "free_space"}, "sample_rate_hz": 1e5}
    return lambda: (
        chanlab.network_channel(chanlab.Network(keys | {"nodes": nodes, "links": links})),
        1e5,
    )


EVA = channel(7.68e6, "EVA", max_doppler_hz=70)
CASES = {
    "EVA at 70 Hz": EVA,
    "AWGN": channel(1e6, "AWGN"),
    "HF at 8 kS/s": channel(8e3, "CCIR_poor"),
    "HF, 500 times faster than real time": lambda: (channel(8e3, "CCIR_poor")()[0], 4e6),
    "A satellite": channel(1e6, "NTN-TDL-C", max_doppler_hz=200, carrier_hz=2e9, track=ORBIT),
    "Sliding delays": channel(1e6, "Moving_1"),
    "4x4 CDL-C at 1 kHz": channel(1e5, "CDL-C", max_doppler_hz=1e3, antennas={"tx": 4, "rx": 4}),
    "A network of 32 links": network(16),
}


def wait(seconds):
    loop = QtCore.QEventLoop()
    QtCore.QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec_()


def run(block, pace_hz, has_panel, seconds):
    """Returns the window's share of a core, its frames a second, and the samples that pass in a
    second of the other threads' processor time.
    """
    graph, frames = gr.top_block(), []
    for port in range(block.input_signature().min_streams()):
        throttle = [blocks.throttle(gr.sizeof_gr_complex, pace_hz)] if pace_hz else []
        graph.connect(blocks.vector_source_c(0.1 * noise(1 << 16), True), *throttle, (block, port))
    for port in range(block.output_signature().min_streams()):
        graph.connect((block, port), blocks.null_sink(gr.sizeof_gr_complex))
    if has_panel:
        widget = chanlab.channel_panel(block).widget
        widget.findChild(QtCore.QTimer, options=QtCore.Qt.FindDirectChildrenOnly).timeout.connect(
            lambda: frames.append(None)
        )
        widget.show_as_window("Channel Panel")
    graph.start()
    wait(SETTLING_S)

    def counts():
        own_s, samples = time.thread_time(), block.nitems_read(0)
        return time.monotonic(), own_s, time.process_time() - own_s, len(frames), samples

    before = counts()
    wait(seconds)
    passed_s, own_s, others_s, drawn, samples = np.subtract(counts(), before)
    graph.stop()
    graph.wait()
    if has_panel:
        sip.delete(widget)
    return own_s / passed_s, drawn / passed_s, samples / others_s


if __name__ == "__main__":
    application = QtWidgets.QApplication(sys.argv)
    for label, make in CASES.items():
        share, frames, _ = run(*make(), True, SECONDS)
        print(f"{label:46} {share:.3f} of a core, {frames:.1f} frames a second", flush=True)
    ratios = [
        run(EVA()[0], None, True, 2)[2] / run(EVA()[0], None, False, 2)[2] for _ in range(ROUNDS)
    ]
    print(
        f"An unthrottled EVA passes {statistics.median(ratios):.2f} times as many samples in a "
        f"CPU-second with the level meters as without (from {min(ratios):.2f} to {max(ratios):.2f})"
    )
