"""Checks the installation. It stands outside the package, so that it can say why that fails."""

import importlib
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

_BUILD_AGAIN = (
    "a build fits only the GNU Radio that it was made with, so build gr-chanlab again with this "
    "Python; give pip --force-reinstall --no-deps --no-cache-dir"
)
_first_errors: dict[str, Exception] = {}


def imported(name: str) -> Any:
    """A second try at a module that half loaded fails in another way, so the first error stays."""
    if name not in _first_errors:
        try:
            return importlib.import_module(name)
        except Exception as error:  # a broken import may raise anything
            _first_errors[name] = error
    raise _first_errors[name]


def first_cause(error: BaseException) -> str:
    """pybind11 wraps whatever stops a module in the words "initialization failed"."""
    while error.__cause__:
        error = error.__cause__
    return str(error)


def _install(conda: str, debian: str) -> str:
    """pip comes last, since it might replace the NumPy that GNU Radio was built with."""
    if Path(sys.base_prefix, "conda-meta").is_dir():
        return f"conda install -c conda-forge {conda}"
    if shutil.which("apt"):
        return f"apt install --no-install-recommends {debian}"
    return f"install your system's packages for {conda}"


def _version(name: str) -> Callable[[], str]:
    return lambda: str(getattr(imported(name), "__version__", "found"))


def _numpy() -> str:
    numpy = imported("numpy")
    try:
        imported("gnuradio.gr")
    except Exception as error:
        if "numpy" in first_cause(error).lower():
            found = f"{numpy.__version__}, in {numpy.__path__[0]}"
            raise ImportError(f"GNU Radio was built with another NumPy than {found}") from None
    return str(numpy.__version__)


def _gnuradio() -> str:
    version = str(imported("gnuradio.gr").version())
    if not version.removeprefix("v").startswith("3.10"):
        raise ImportError(f"this is {version}, and gr-chanlab needs 3.10")
    return version


def _engine() -> str:
    package = imported("gnuradio.chanlab")
    return f"{package.__version__}, {package._native.instruction_set()}, in {package.__path__[0]}"


def _commands() -> str:
    return f"all {len(imported('gnuradio.chanlab.cli').load_commands())} load"


def _shared(pattern: str) -> Callable[[], str]:
    def check() -> str:
        for file in Path(imported("gnuradio.chanlab").__path__[0]).glob(f"share/{pattern}"):
            return str(file.parent)
        raise ImportError("it was not installed")

    return check


def _companion() -> str:
    imported("gnuradio.grc")
    own_folder = Path(imported("gnuradio.gr").prefix(), "bin")
    name = "gnuradio-companion"
    if not (path := shutil.which(name, path=own_folder) or shutil.which(name)):
        raise ImportError(f"{name} is not on PATH")
    imported("gi").require_version("Gtk", "3.0")
    return path


def _radios() -> str:
    for name in ("soapy", "uhd"):
        imported(f"gnuradio.{name}")
    return "Soapy and UHD"


def _display() -> str:
    imported("PyQt5.QtWidgets")
    return _version("pyqtgraph")()


def _qt_sinks() -> str:
    """In a process of its own, since a sink whose libraries mix Qt 5 and Qt 6 aborts."""
    code = (
        "from PyQt5 import QtWidgets; from gnuradio import qtgui; "
        "application = QtWidgets.QApplication(['doctor', '-platform', 'offscreen']); "
        "qtgui.time_sink_c(64, 1e3, '')"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    if done.returncode:
        raise ImportError("".join(done.stderr.splitlines()[-1:]) or "one crashed as it opened")
    return "one opens"


class _Check(NamedTuple):
    name: str
    run: Callable[[], str]
    remedy: str
    needs: tuple[str, ...] = ()  # if one of these has failed, this would only fail with it
    is_essential: bool = False


def _checks() -> list[_Check]:
    numpy, gnuradio, ours = ("NumPy",), ("GNU Radio",), ("gr-chanlab",)
    essential = [
        _Check(
            "NumPy",
            _numpy,
            "if pip added a copy, run pip uninstall numpy; then "
            + _install("numpy", "python3-numpy"),
        ),
        _Check(
            "GNU Radio",
            _gnuradio,
            _install("gnuradio", "gnuradio")
            + ", and use its Python, or a venv made from that with --system-site-packages",
            numpy,
        ),
        _Check("scipy", _version("scipy"), _install("scipy", "python3-scipy"), numpy),
        _Check(
            "matplotlib",
            _version("matplotlib"),
            _install("matplotlib-base", "python3-matplotlib"),
            numpy,
        ),
        _Check("yaml", _version("yaml"), _install("pyyaml", "python3-yaml")),
        _Check("gr-chanlab", _engine, _BUILD_AGAIN, gnuradio),
        # A system install carries this and scikit-rf inside the package.
        _Check("sigmf", _version("sigmf"), "pip install sigmf", ours),
        _Check(
            "Commands",
            _commands,
            "install gr-chanlab again, which brings the packages that it needs",
            ("scipy", "matplotlib", "yaml", "sigmf"),
        ),
    ]
    return [
        *(check._replace(is_essential=True) for check in essential),
        _Check("Touchstone", _version("skrf"), "pip install scikit-rf", (*ours, "scipy")),
        _Check(
            "Dask",
            _version("distributed"),
            "for --scheduler only: pip install distributed",
            (*numpy, "yaml"),
        ),
        _Check("GRC blocks", _shared("grc/*.yml"), "install gr-chanlab again", ours),
        _Check(
            "Companion",
            _companion,
            _install("gnuradio-grc", "gnuradio gir1.2-gtk-3.0"),
            gnuradio,
        ),
        _Check(
            "Qt sinks", _qt_sinks, _install("gnuradio-qtgui 'qwt=6.3.0=*_0'", "gnuradio"), gnuradio
        ),
        _Check(
            "Radio blocks", _radios, _install("gnuradio-soapy gnuradio-uhd", "gnuradio"), gnuradio
        ),
        _Check("ZeroMQ and pipes", _version("zmq"), _install("pyzmq", "python3-zmq")),
        _Check(
            "Simulated radio",
            _shared("soapy/*"),
            _install("soapysdr", "libsoapysdr-dev") + ", then build again",
            ours,
        ),
        _Check(
            "Live display",
            _display,
            _install("pyqtgraph pyqt=5", "python3-pyqtgraph python3-pyqt5"),
            numpy,
        ),
    ]


def installation() -> list[dict[str, str]]:
    """Each check's name, its state, what was found, and a remedy if it needs one."""
    python = f"{sys.version.split()[0]}, {sys.executable}"
    results = [{"name": "Python", "state": "ok", "found": python}]
    failed_first: dict[str, str] = {}
    for check in _checks():
        if causes := [failed_first[name] for name in check.needs if name in failed_first]:
            failed_first[check.name] = causes[0]
            result = {"state": "untried", "found": f"mend {causes[0]} first"}
        else:
            try:
                result = {"state": "ok", "found": check.run()}
            except Exception as error:
                failed_first[check.name] = check.name
                state = "BROKEN" if check.is_essential else "missing"
                result = {"state": state, "found": first_cause(error), "remedy": check.remedy}
        results.append({"name": check.name, **result})
    return results


def print_installation(results: list[dict[str, str]]) -> None:
    untried: dict[str, list[str]] = {}
    for each in results:
        if each["state"] == "untried":
            untried.setdefault(each["found"], []).append(each["name"])
            continue
        print(f"{each['state']:8} {each['name']}: {each['found']}")
        if "remedy" in each:
            print(f"         Remedy: {each['remedy']}")
    for reason, names in untried.items():
        print(f"{'untried':8} {', '.join(names)}: {reason}")
