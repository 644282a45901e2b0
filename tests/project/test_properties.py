"""Whatever comes in gives a result or a message, and never a crash."""

import copy
import json
import tarfile
import zipfile

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.analysis.instruments.measured_files import read_measured
from gnuradio.chanlab.campaign.route.positions import read_positions
from gnuradio.chanlab.cli import main
from gnuradio.chanlab.recordings.iq_input import open_recording
from gnuradio.chanlab.runtime.journal import Journal
from gnuradio.chanlab.sounder.store.sounding_folder import StoredSounding
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.io import savemat, wavfile

from helpers import error_db, run_python, white_noise

MOVING = {"carrier_hz": 1e9, "speed_m_s": 20}
SCENARIOS = [
    {
        **MOVING,
        "paths": [
            {"k_factor_db": 3, "los_doppler_ratio": 0.5, "power_db": -1},
            {"delay_s": 3e-6, "spectrum": "von_mises", "kappa": 4, "birth_s": 1e-3, "ramp_s": 1e-3},
            {"delay_s": 9e-6, "envelope": "suzuki", "sigma_db": 4, "doppler_shift_hz": 5},
            {
                "spectrum": "table",
                "table_hz": [[-5, 1], [9, 2]],
                "extra_delay_s": [[0, 0], [1, 1e-6]],
            },
        ],
        "noise": {"snr_db": 10},
        "shadowing": {"sigma_db": 6, "decorrelation_m": 3, "independent_db": 2},
    },
    {
        **MOVING,
        "profile": "TDL-D",
        "delay_spread_s": 1e-6,
        "k_factor_db": 5,
        "antennas": {"rx": 2, "rx_spacing_wavelengths": 0.5},
        "polarization": {"cross_coupling_db": -5, "rx_turning": {"time_s": 1}},
        "radio": {"carrier_offset_hz": 50, "dc_db": -20},
    },
    {
        **MOVING,
        "arrivals": {"model": "poisson", "mean_interval_s": 1e-6, "decay_s": 1e-6},
        "walk": {"area_m": 0.02, "areas": 3, "sigma_db": 4},
        "path_loss": {"exponent": 3},
        "distance_m": [[0, 10], [1, 20]],
    },
    {
        **MOVING,
        "arrivals": {
            "model": "pseudo_markov",
            "decay_s": 1e-6,
            "states": [
                {"mean_interval_s": 1e-6, "mean_paths": 2},
                {"mean_interval_s": 2e-6, "path_count_weights": [1, 1]},
            ],
        },
        "path_loss": {
            "tx_height_m": 3,
            "rx_height_m": 1,
            "edges": [{"distance_m": 12, "height_m": 3}, {"distance_m": 15, "height_m": 2}],
        },
        "distance_m": [[0, 10], [1, 20]],
    },
    {
        **MOVING,
        "profile": "CDL-D",
        "antennas": {
            "tx_panel": {"rows": 2, "spacing_wavelengths": 1, "beams": [{"zenith_deg": 95}]}
        },
        "track": {"range_m": [[0, 9e5], [1, 894e3], [2, 889e3]]},
        "path_loss": {"relative": True},
    },
    {
        **MOVING,
        "scatterers": {
            "shape": "ellipse",
            "distance_m": 90,
            "max_excess_delay_s": 1e-6,
            "count": 5,
        },
        "polarization": {"tx_turning": {"pattern": "dipole", "time_s": 1}},
        "track": {"orbit": {"altitude_m": 6e5, "elevation_deg": 80}, "duration_s": 9},
    },
    {
        "max_doppler_hz": 100,
        "loop": True,
        "timeline": [
            {"duration_s": 1e-3, "profile": "EVA"},
            {"duration_s": 2e-3, "fade_s": 1e-4, "profile": "HST"},
        ],
    },
]
ODD_VALUES = st.sampled_from(
    [
        0,
        -1,
        1,
        2,
        0.3,
        1e-9,
        1e-300,
        300,
        1e4,
        1e12,
        1e300,
        "nan",
        "",
        "x",
        None,
        True,
        [],
        [1],
        [[1]],
        {},
    ]
)


def places_in(tree):
    for key in tree if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from places_in(tree[key])


@st.composite
def altered(draw, trees):
    tree = copy.deepcopy(draw(st.sampled_from(trees)))
    holder, key = draw(st.sampled_from(list(places_in(tree))))
    holder[key] = copy.deepcopy(draw(ODD_VALUES))
    return tree


@settings(max_examples=200)
@given(altered(SCENARIOS), st.lists(st.integers(0, 3000), max_size=4))
def test_a_scenario_is_refused_or_runs_alike_in_any_buffers(tmp_path_factory, keys, cuts):
    try:
        scenario = chanlab.Scenario.from_dict(keys)
        whole, pieces = (chanlab.Emulator(scenario, 1e6, 1) for _ in range(2))
    except chanlab.InputError:
        return
    scenario.save(file := tmp_path_factory.getbasetemp() / "any.yaml")
    assert chanlab.Scenario.load(file) == scenario
    signal = white_noise((scenario.inputs, 3000))
    expected = whole.process(signal).astype(complex)
    output = np.hstack([pieces.process(part) for part in np.split(signal, sorted(cuts), axis=1)])
    assert np.isfinite(expected).all()
    assert np.abs(expected).max() < 1e-30 or error_db(output, expected) < -100


@pytest.mark.parametrize("distance_m", [1e-300, [[0, 10], [1, 1e12]]])
def test_absurd_distances_are_refused(distance_m):
    with pytest.raises(chanlab.InputError, match="distance_m"):
        chanlab.Emulator(chanlab.Scenario(**SCENARIOS[2] | {"distance_m": distance_m}), 1e6)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    """A folder with a valid file of every kind that is read."""
    folder, probe = tmp_path_factory.mktemp("samples"), chanlab.Probe.m_sequence(5)
    for line in (
        f"probe {folder}/a.sigmf-meta --periods 9 --rate 1e6",
        f"sound {folder}/a --out {folder}",
    ):
        assert main([*line.split(), "--degree", "5"]) == 0
    with tarfile.open(folder / "a.sigmf", "w:gz") as archive:
        for end in ("meta", "data"):
            archive.add(folder / f"a.sigmf-{end}", f"a/a.sigmf-{end}")
    wavfile.write(folder / "a.wav", 48_000, np.ones((50, 2), np.int16))
    sink = blocks.file_meta_sink(8, str(folder / "a.meta"), 1e6, 1, blocks.GR_FILE_FLOAT, True, 10)
    graph = gr.top_block()
    graph.connect(chanlab.pn_source(probe, 1), sink)
    graph.run()
    sink.close()
    probe.samples.tofile(folder / "a.cf32")
    np.save(folder / "a.npy", white_noise((2, 9)))
    np.save(folder / "iq.npy", white_noise((2, 9)))
    np.savez_compressed(folder / "a.npz", h=white_noise(9), tau_ns=np.arange(9))
    with zipfile.ZipFile(folder / "a.sigmf.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for end in ("meta", "data"):
            archive.write(folder / f"a.sigmf-{end}", f"a/a.sigmf-{end}")
    assert main(["probe", str(folder / "a.sdriq"), "--degree", "5", "--rate", "1e6"]) == 0
    savemat(
        folder / "a.mat", {"h": white_noise(9), "delay_ns": np.arange(9.0)}, do_compression=True
    )
    for name, text in {
        "a.s1p": "# GHz S RI R 50\n" + "".join(f"{i} 1 0.5\n" for i in range(1, 9)),
        "a.csv": "delay_ns,re,im\n" + "".join(f"{i},1.5,0\n" for i in range(9)),
        "where.csv": "file,x,y\na,1,2\nb,3,4.5\n",
        "a.yaml": "paths:\n  - &p {delay_s: 1e-6, power_db: -3}\n  - *p\nnoise: {snr_db: 3}\n",
        "progress.jsonl": '{"version": 1, "task": "a", "result": 3}\n' * 2,
    }.items():
        (folder / name).write_text(text)
    return folder


def read_sounding(path):
    return list(StoredSounding(path.parent).batches())


READERS = {
    **dict.fromkeys(
        ("a.sigmf-meta", "a.sigmf", "a.sigmf.zip", "a.wav", "a.meta", "iq.npy", "a.sdriq"),
        lambda path: open_recording(path).read(),
    ),
    **dict.fromkeys(
        ("a.npy", "a.npz", "a.mat", "a.s1p", "a.csv"), lambda path: read_measured(path, None)
    ),
    **dict.fromkeys(("responses.sigmf-meta", "pulse.sigmf-data", "snapshots.csv"), read_sounding),
    "a.cf32": chanlab.load_probe,
    "a.yaml": chanlab.Scenario.load,
    "where.csv": lambda path: read_positions(path, ["a", "b"], None, None),
    "progress.jsonl": lambda path: Journal(path.parent),
}


def read_instead(path, content):
    original = path.read_bytes()
    path.write_bytes(content)
    try:
        READERS[path.name](path)
    except chanlab.InputError as error:
        assert ";" in str(error) or ": " in str(error)
    finally:
        path.write_bytes(original)


@pytest.mark.parametrize("name", READERS)
@given(
    st.lists(
        st.tuples(st.integers(0, 2000), st.sampled_from([0, 1, 4, 999]), st.binary(max_size=4)),
        max_size=3,
    )
)
@example([])
def test_a_damaged_file_is_read_or_refused(samples, name, edits):
    content = bytearray((samples / name).read_bytes())
    assert edits or READERS[name](samples / name) is not None
    for place, length, new in edits:
        place %= len(content) + 1
        content[place : place + length] = new[:length] or new
    read_instead(samples / name, content)


def test_a_huge_length_in_a_header_is_refused(samples, tmp_path):
    content = (samples / "a.meta").read_bytes().replace(b"\x0c\0\0\0\x02", b"\x0c\x0f\0\0\x02")
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(chanlab.InputError, match="damaged"):
        open_recording(tmp_path / "a")


@pytest.mark.parametrize("name", ["a.sigmf-meta", "responses.sigmf-meta"])
@settings(max_examples=100)
@given(st.data())
def test_odd_metadata_is_read_or_refused(samples, name, data):
    tree = data.draw(altered([json.loads((samples / name).read_text())]))
    read_instead(samples / name, json.dumps(tree).encode())


def test_hostile_scenarios_are_refused_within_a_cap_on_memory(tmp_path):
    laughs = "a0: &a0 [x]\n" + "".join(
        f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 99}]\n" for i in range(9)
    )
    for index, text in enumerate((laughs, "[" * 900_000, "{a: " * 200_000, "- 1\n" * 250_000)):
        (tmp_path / f"{index}.yaml").write_text(text)
    with (tmp_path / "4.yaml").open("wb") as sparse:
        sparse.truncate(1 << 34)
    code = """
import resource
from gnuradio import chanlab
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
before = resource.getrlimit(resource.RLIMIT_AS)
resource.setrlimit(resource.RLIMIT_AS, (in_use + 50_000_000, before[1]))
for index in range(5):
    try:
        chanlab.Scenario.load(f"{index}.yaml")
    except chanlab.InputError as error:
        print(error)
resource.setrlimit(resource.RLIMIT_AS, before)  # GNU Radio's threads need room as they end
"""
    said = run_python(code, cwd=tmp_path).splitlines()
    for line, reason in zip(said, ("values", "nested", "nested", "values", "bytes"), strict=True):
        assert reason in line
