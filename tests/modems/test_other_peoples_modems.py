"""Modems that others wrote, through the channel as they are."""

import ctypes.util
import re
import shlex
import subprocess
import sys

import numpy as np
import pmt
import pytest
from gnuradio import blocks, chanlab, digital, gr, pdu

from helpers import BIN, ROOT, needs_programs, run_program


def codec2(mode):
    if not ctypes.util.find_library("codec2"):
        pytest.skip("libcodec2 is not installed")
    return shlex.join([sys.executable, str(ROOT / "examples/codec2_data.py"), mode])


@pytest.mark.slow
def test_codec2_datac0_on_a_poor_hf_channel():
    """Its authors publish 70 of 100 packets. Their figure scatters, and so does ours."""
    modem, packets = codec2("DATAC0"), 200
    channel = "emulate - - --format ri16 --rate 8000 --profile CCIR_poor --snr 0 --seed 1"
    line = f"{modem} send {packets} | '{BIN}/chanlab' {channel} | {modem} receive"
    received = int(run_program("bash", "-o", "pipefail", "-c", line).split()[0])
    scatter = np.sqrt(0.7 * 0.3 * (1 / 100 + 1 / packets))
    assert received / packets == pytest.approx(0.7, abs=2 * scatter)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mode", "snr_db", "published"), [("DATAC0", 0, 0.30), ("DATAC1", 5, 0.08), ("DATAC3", 0, 0.26)]
)
def test_a_sweep_of_codec2_gives_its_published_figure(command, mode, snr_db, published):
    """Each published figure comes from 100 packets, and ours from 200."""
    programs = "--send", f"{codec2(mode)} send 100", "--receive", f"{codec2(mode)} receive"
    line = "--packets 100 --runs 2 --format ri16 --rate 8000 --profile CCIR_poor --snr"
    result = command.json("ber", *programs, "--count", r"(\d+) packets", *line.split(), snr_db)
    per = result["points"][0]["per"]
    both = (100 * published + 200 * per) / 300
    scatter = np.sqrt(both * (1 - both) * (1 / 100 + 1 / 200))
    assert per == pytest.approx(published, abs=3 * scatter) and not result["warnings"]


def test_a_sweep_of_direwolf(command):
    """The next test says why these two SNRs tell."""
    needs_programs("gen_packets", "atest")
    programs = "--send", "gen_packets -N 20 -o {sent.wav}", "--receive", "atest {received.wav}"
    line = "--packets 20 --profile AWGN --snr 4 10 --runs 1 --workers 1"
    result = command.json("ber", *programs, "--count", r"(\d+) packets decoded", *line.split())
    poor, good = result["points"]
    assert poor["per"] >= 0.95 and good["per"] <= 0.05 and not result["warnings"]


def test_direwolf_through_a_wav_file(command):
    """Ideal non-coherent FSK has a bit error rate of exp(-Eb/2N0) / 2.

    With 1200 bit/s and frames of some 600 bits, it gets 0.02% of them at 4 dB in 3 kHz, and 99.9%
    at 10 dB. So an SNR that was 3 dB off either way would show.
    """
    needs_programs("gen_packets", "atest")
    run_program("gen_packets", "-N", 40, "-o", "sent.wav")

    def decoded(*options):
        assert not command.json("emulate", "sent.wav", "got.wav", "--seed", 1, *options)[
            "clipped_values"
        ]
        printed = subprocess.run(["atest", "got.wav"], capture_output=True).stdout
        return int(re.search(rb"(\d+) packets decoded", printed)[1])

    assert decoded("--profile", "AWGN", "--snr", 10) >= 39
    assert decoded("--profile", "AWGN", "--snr", 4) <= 1
    assert 5 < decoded("--profile", "Rayleigh", "--doppler", 0.5, "--snr", 10) < 35


@pytest.mark.parametrize(("snr_db", "fewest", "most"), [(35, 42, 50), (-5, 0, 0)])
def test_gnu_radios_ofdm_in_a_tagged_stream(snr_db, fewest, most):
    """ofdm_rx gives up a packet only once more samples follow, so one more is sent.

    With no channel at all it gets 46 of these 50.
    """
    payloads = np.random.default_rng(0).integers(0, 256, (51, 96), np.uint8)
    scenario = chanlab.Scenario(
        paths=[{"k_factor_db": 10}, {"delay_s": 2.4e-6, "power_db": -10}],
        max_doppler_hz=10,
        noise={"snr_db": snr_db},
        signal_power="keyed",
    )
    channel = chanlab.fading_channel(scenario, 1e6, 1, length_tag="len")
    graph, frames, store = gr.top_block(), blocks.vector_sink_c(), blocks.message_debug()
    packets = pdu.tagged_stream_to_pdu(gr.types.byte_t, "rx_len")
    graph.connect(
        blocks.vector_source_b(payloads.ravel().tolist()),
        blocks.stream_to_tagged_stream(1, 1, 96, "len"),
        digital.ofdm_tx(packet_length_tag_key="len"),
        channel,
        blocks.tagged_stream_mux(gr.sizeof_gr_complex, "len"),  # it takes only whole packets
        frames,
    )
    graph.connect(channel, digital.ofdm_rx(packet_length_tag_key="rx_len"), packets)
    graph.msg_connect(packets, "pdus", store, "store")
    graph.run()
    got = {
        bytes(pmt.u8vector_elements(pmt.cdr(store.get_message(index))))
        for index in range(store.num_messages())
    }
    assert fewest <= sum(bytes(payload) in got for payload in payloads[:50]) <= most
    assert len(frames.data()) == channel.nitems_read(0)
    assert channel.signal_power > 30
