"""The C++ against plain references, on other instruction sets and under sanitizers."""

import os
import sys

import pytest
from gnuradio.chanlab import _native

from helpers import ROOT, build_project, run_program

SIMULATED_RADIOS = "tests/native/stream_simulated_radios.py"
REPLAYS = (
    "tests/analysis/test_analysis.py::test_replay_is_within_30_db_of_the_channel",
    "tests/analysis/test_analysis.py::test_replay_loops_without_a_click_or_holds_its_end",
    "tests/analysis/test_motion_of_paths.py::test_a_replay_leaves_the_oscillators_out",
    "tests/released/test_released.py::test_a_seed_keeps_its_channel",
)


@pytest.mark.parametrize("name", _native.instruction_sets())
def test_kernels_match_plain_loops(name):
    run_program("cmake", "--build", ROOT / "build", "--target", "check-kernels")
    said = run_program(ROOT / "build/check-kernels", env={"CHANLAB_SIMD": name})
    assert said == f"{name}: 0 failures\n"


def test_late_readings_do_not_enter_a_relays_delay_range(tmp_path):
    sources = "tests/native/delay_range.cc", "lib/radio/delay_loop.cc"
    run_program(
        os.environ.get("CXX", "c++"),
        "-std=c++17",
        "-Ilib",
        *sources,
        "-o",
        tmp_path / "range",
        cwd=ROOT,
    )
    step_of_1_ms = [0] * 20 + [1e-3] * 20
    aligned_on_a_late_reading = [error + 1.5e-3 for error in step_of_1_ms]
    for errors in (step_of_1_ms, aligned_on_a_late_reading, [-2e-3, 3e-3, *step_of_1_ms]):
        said = run_program(tmp_path / "range", input=" ".join(map(str, errors)))
        assert float(said) == pytest.approx(1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("lanes", [4, 16])
def test_neon(tmp_path, lanes):
    """16 lanes try AVX-512's shuffles and twiddles, on a machine that may lack it."""
    sources = (
        "tests/native/check_kernels.cc lib/core/kernels.cc lib/core/fft.cc lib/core/simd/table.cc"
    )
    options = f"-std=c++17 -O3 -static -Ilib -Wno-psabi -DCHANLAB_LANES={lanes}"
    table = '-DCHANLAB_TABLE=baseline_kernels -DCHANLAB_TABLE_NAME="other"'
    run_program(
        "aarch64-linux-gnu-g++",
        *f"{options} {table} {sources}".split(),
        "-o",
        tmp_path / "check",
        cwd=ROOT,
    )
    assert run_program("qemu-aarch64", tmp_path / "check") == "other: 0 failures\n"


def sanitized_build(folder, sanitizers, runtime, options):
    """Installs the package in `folder`, and returns the environment that uses it."""
    flags = f"-DCMAKE_CXX_FLAGS=-fsanitize={sanitizers} -D_GLIBCXX_ASSERTIONS -g1 -O1"
    settings = f"-DPython3_EXECUTABLE={sys.executable}", f"-DCHANLAB_PYTHON_DIR={folder}/python"
    plain = "-GNinja", "-DCMAKE_BUILD_TYPE=None", "-DCHANLAB_BUNDLE=OFF"
    build_project(ROOT, folder / "build", flags, *settings, *plain)
    run_program("cmake", "--install", folder / "build", "--prefix", folder)
    libraries = (
        run_program("g++", f"-print-file-name=lib{name}.so") for name in (runtime, "stdc++")
    )
    environment = {
        **os.environ,
        **dict.fromkeys(
            ("ASAN_OPTIONS", "UBSAN_OPTIONS", "TSAN_OPTIONS"), f"log_path={folder}/report {options}"
        ),
        "LD_PRELOAD": " ".join(map(str.strip, libraries)),
        "PYTHONPATH": str(folder / "python"),
        "SOAPY_SDR_PLUGIN_PATH": "",  # this process has put the usual build's radio there
    }
    where = "from gnuradio import chanlab; print(chanlab._native.__file__)"
    assert str(folder) in run_program(sys.executable, "-c", where, env=environment)
    return environment


def reports_of_pytest(folder, environment, *selection):
    """Runs tests on that build, and returns what its sanitizers reported."""
    try:
        run_program(sys.executable, "-m", "pytest", "-q", *selection, cwd=ROOT, env=environment)
    finally:
        reports = "".join(file.read_text() for file in folder.glob("report.*"))
        print(reports[:20_000])
    return reports


@pytest.mark.slow
def test_address_and_undefined_behaviour_sanitizers(tmp_path):
    """Left out are tests of real time and of memory, which a sanitizer upsets."""
    sanitizers = "address,undefined,float-cast-overflow"
    environment = sanitized_build(tmp_path, sanitizers, "asan", "detect_leaks=0")
    names = "emulator network/test_air.py sounder blocks modems project/test_properties.py"
    names += " scenario/test_directions.py"
    tests = *(f"tests/{name}" for name in names.split()), *REPLAYS, "-k", "not memory"
    on_every_core = "-n", "auto", "--maxprocesses", 4, "--dist", "loadfile"
    for selection in (
        (SIMULATED_RADIOS,),
        (*tests, "-m", "not slow and not paced", *on_every_core),
        (*tests, "-m", "not slow and paced"),
    ):
        assert not reports_of_pytest(tmp_path, environment, *selection)


@pytest.mark.slow
def test_thread_sanitizer(tmp_path):
    options = f"suppressions={ROOT}/tests/native/thread_suppressions.txt"
    environment = sanitized_build(tmp_path, "thread", "tsan", options)
    names = "emulator/test_live_control.py", "emulator/test_threads.py", "network/test_changes.py"
    names += ("emulator/test_timed_changes.py",)
    tests = [f"tests/{name}" for name in (*names, "emulator/test_tracks.py")]
    # The sanitizer has a thread of its own, and does not allow a fork among threads.
    chosen = "-k", "not forked and not start_and_end"
    assert not reports_of_pytest(tmp_path, environment, SIMULATED_RADIOS, *tests, *chosen)
