"""Each way to install, from what is committed, and away from the checkout."""

import os
import shutil
from pathlib import Path

import pytest

from helpers import ROOT, build_project, run_program

pytestmark = pytest.mark.slow
PYTHON = os.environ.get("CHANLAB_PYTHON", "/usr/bin/python3")
SYSTEM_COMMAND, SYSTEM_PACKAGES = Path("/usr/bin/chanlab"), Path("/usr/lib/python3/dist-packages")


def new_venv(folder):
    run_program(PYTHON, "-m", "venv", "--system-site-packages", folder)
    return folder / "bin"


def assert_works(command, folder):
    (folder := folder / "elsewhere").mkdir()
    assert "357 ns" in run_program(command, "demo", cwd=folder)
    run_program(command, "grc", "emulate_and_sound", "--compile", ".", cwd=folder)
    assert "chanlab.fading_channel(" in (folder / "emulate_and_sound.py").read_text()
    missing = [
        line for line in run_program(command, "doctor").splitlines() if line[:2] not in "ok  "
    ]
    assert all("Dask" in line for line in missing)


def assert_has_schema(prefix):
    (schema,) = prefix.glob("**/lib/**/gnuradio/chanlab/share/scenario.schema.json")
    assert "gr-chanlab scenario" in schema.read_text()


def files_in(folder):
    return {file.relative_to(folder) for file in folder.rglob("*") if file.is_file()}


def test_a_wheel_from_git(tmp_path):
    """`pip install` of an address or a folder makes the same wheel, so one build covers them."""
    maker = new_venv(tmp_path / "maker")
    run_program(maker / "pip", "wheel", "--no-deps", f"git+file://{ROOT}", cwd=tmp_path)
    programs = new_venv(tmp_path / "user")
    run_program(programs / "pip", "install", *tmp_path.glob("gr_chanlab-*.whl"))
    assert_works(programs / "chanlab", tmp_path)
    assert_has_schema(tmp_path / "user")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("build")
    build_project(ROOT, folder, "-DCMAKE_INSTALL_PREFIX=/usr", f"-DPython3_EXECUTABLE={PYTHON}")
    return folder


@pytest.fixture(scope="module")
def package(built):
    run_program("cpack", cwd=built)
    (file,) = built.glob("gr-chanlab_*.deb")
    return file


def test_staged_install_and_a_cpp_program(built, tmp_path):
    run_program("cmake", "--install", built, env={**os.environ, "DESTDIR": tmp_path})
    assert_works(tmp_path / "usr/bin/chanlab", tmp_path)
    build_project(
        ROOT / "tests/native/consumer", tmp_path / "c", f"-DCMAKE_PREFIX_PATH={tmp_path}/usr"
    )
    assert run_program(tmp_path / "c/consumer") == "0 1\n7 0.5\n"


def apt(*arguments):
    as_root = () if os.geteuid() == 0 else ("sudo",)
    quietly = "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "--yes"
    # The recommended SoapySDR modules would search the network for radios.
    run_program(*as_root, *quietly, "--no-install-recommends", *arguments)


def test_what_the_deb_needs_and_holds(package, tmp_path):
    needs = {
        each.split()[0] for each in run_program("dpkg-deb", "-f", package, "Depends").split(",")
    }
    assert {"gnuradio", "python3", "python3-numpy", "libstdc++6"} <= needs
    assert any(name.startswith("libgnuradio-runtime") for name in needs)
    run_program("dpkg-deb", "--extract", package, tmp_path)
    assert_has_schema(tmp_path)
    assert files_in(tmp_path / "usr/share/doc/gr-chanlab/docs") == files_in(ROOT / "docs")


def test_the_deb_installs_with_apt_and_leaves_nothing(package, tmp_path):
    """While it is installed it hides the checkout's package, so run nothing beside this test."""
    if os.geteuid() != 0 and not shutil.which("sudo"):
        pytest.skip("apt needs root or sudo")
    if SYSTEM_COMMAND.exists():
        pytest.skip("gr-chanlab is installed on this system, and the test would remove it")
    try:
        apt("install", "--no-remove", package)
        assert f"in {SYSTEM_PACKAGES}/gnuradio/chanlab" in run_program(SYSTEM_COMMAND, "doctor")
        assert_works(SYSTEM_COMMAND, tmp_path)
    finally:
        apt("purge", "gr-chanlab")
    assert not SYSTEM_COMMAND.exists()
    assert not [*SYSTEM_PACKAGES.glob("*/chanlab*"), *SYSTEM_PACKAGES.glob("chanlab*")]
