"""Each way to install, from what is committed, and away from the checkout."""

import os

import pytest

from helpers import ROOT, build_project, run_program

pytestmark = pytest.mark.slow
PYTHON = os.environ.get("CHANLAB_PYTHON", "/usr/bin/python3")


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


def test_wheel(tmp_path):
    run_program(new_venv(tmp_path / "maker") / "pip", "wheel", "--no-deps", ROOT, cwd=tmp_path)
    programs = new_venv(tmp_path / "user")
    run_program(programs / "pip", "install", *tmp_path.glob("gr_chanlab-*.whl"))
    assert_works(programs / "chanlab", tmp_path)


def test_pip_from_git(tmp_path):
    programs = new_venv(tmp_path / "user")
    run_program(programs / "pip", "install", f"git+file://{ROOT}")
    assert_works(programs / "chanlab", tmp_path)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("build")
    build_project(ROOT, folder, "-DCMAKE_INSTALL_PREFIX=/usr", f"-DPython3_EXECUTABLE={PYTHON}")
    return folder


def test_staged_install_and_a_cpp_program(built, tmp_path):
    run_program("cmake", "--install", built, env={**os.environ, "DESTDIR": tmp_path})
    assert_works(tmp_path / "usr/bin/chanlab", tmp_path)
    build_project(
        ROOT / "tests/native/consumer", tmp_path / "c", f"-DCMAKE_PREFIX_PATH={tmp_path}/usr"
    )
    assert run_program(tmp_path / "c/consumer") == "0 1\n7 0.5\n"


def test_deb(built, tmp_path):
    run_program("cpack", cwd=built)
    (package,) = built.glob("gr-chanlab_*.deb")
    needs = {
        each.split()[0] for each in run_program("dpkg-deb", "-f", package, "Depends").split(",")
    }
    assert {"gnuradio", "python3", "python3-numpy", "libstdc++6"} <= needs
    assert any(name.startswith("libgnuradio-runtime") for name in needs)
    run_program("dpkg-deb", "--extract", package, tmp_path)
    assert_works(tmp_path / "usr/bin/chanlab", tmp_path)
