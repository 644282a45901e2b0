"""What is too large is refused before anything is compiled."""

import json
import resource
from pathlib import Path

import numpy as np
import pytest
from gnuradio.chanlab.base import memory
from gnuradio.chanlab.emulator.compile import timeline

from helpers import finish, run_python, start_command

NAMES = [f"n{index}" for index in range(48)]
PATHS = [{"delay_s": index * 1e-7} for index in range(200)]
MOVING = {"carrier_hz": 1e9, "speed_m_s": 1}
WALK = {**MOVING, "walk": {"area_m": 1, "areas": 1000}}
STAGES = [{"duration_s": 1}] * 999
FAR = {"profile": "AWGN", "carrier_hz": 2e9, "track": {"range_m": 6e7, "whole_delay": True}}


def network(*links, rate_hz=1e6, antennas=1):
    nodes = {name: {"antennas": antennas} for name in NAMES}
    return {"sample_rate_hz": rate_hz, "nodes": nodes, "links": links}


TOO_LARGE = [
    ({"paths": PATHS * 2, **WALK}, "multiply to 400,000"),
    ({"paths": PATHS, **WALK, "radio": {"linewidth_hz": 9e5}}, "linewidth_hz"),
    ({"paths": PATHS, "timeline": [*STAGES, {"duration_s": 1, "max_doppler_hz": 9e5}]}, "Doppler"),
    ({"paths": PATHS, **WALK, "track": {"range_m": 9e10, "whole_delay": True}}, "in flight"),
    ({"imported": {"file": "sparse.csv"}}, "only 3 rows"),
    (network({"between": NAMES, "profile": "CDL-B"}, antennas=3), "multiply to"),
    (network({"between": NAMES[:9], "profile": "EPA", **WALK}), "multiply to 504,000"),
    (network({"between": NAMES, **FAR}), "GB of memory"),
    (network({"between": NAMES, "paths": [{"delay_s": 0.4}]}), "GB of memory"),
    (network({"between": NAMES, "imported": {"file": "long.npz"}}), "GB of memory"),
]


@pytest.mark.parametrize(("keys", "words"), TOO_LARGE, ids=[words for _, words in TOO_LARGE])
def test_nothing_is_compiled_before_a_refusal(command, monkeypatch, keys, words):
    monkeypatch.setattr(memory, "free_bytes", lambda: 2e9)
    monkeypatch.setattr(timeline, "line_spec", lambda *_: pytest.fail("it began to compile"))
    Path("sparse.csv").write_text("time_s,delay_s,real,imag\n0,0,1,0\n2e-6,0,1,0\n9,0,1,0\n")
    gains = np.ones((1, 1, 1, 1, 1, 200_000), np.complex64)
    np.savez("long.npz", a=gains, tau=np.zeros((1, 1, 1)), interval_s=1e-3)
    Path("keys.yaml").write_text(json.dumps(keys))
    np.ones(9, np.complex64).tofile("in.cf32")
    line = "emulate in.cf32 out.cf32 --rate 1e6 --scenario keys.yaml"
    assert command(*("network keys.yaml --check" if "nodes" in keys else line).split()) == 2
    assert words in command.err


@pytest.mark.skipif(not Path("/proc").exists(), reason="only Linux tells and limits the memory")
def test_the_reckoning_is_just_under_what_a_network_takes(tmp_path):
    keys = network({"between": NAMES[:5], **FAR}, rate_hz=10e6)
    (file := tmp_path / "sky.yaml").write_text(json.dumps(keys))
    taken, reckoned = json.loads(
        run_python(f"""
import resource, warnings
from gnuradio import chanlab
warnings.simplefilter("ignore")
peak = lambda: 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
load, before = chanlab.Network.load, peak()
air = load({str(file)!r})._air
air.start_engine()
print([peak() - before, sum(cost.bytes for cost in air.schedule.state.costs.values())])
""")
    )
    assert 0.8 * taken < reckoned < 1.02 * taken

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    file.write_text(json.dumps(network({"between": NAMES[:16], **FAR}, rate_hz=10e6)))
    assert "GB are free" in finish(start_command("network", file, preexec_fn=limit), 2)[1]
