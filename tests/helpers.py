"""References written apart from the product, and ways to run it."""

import contextlib
import importlib.util
import json
import shutil
import socket
import subprocess
import sys
import threading
import time
import uuid
from pathlib import Path
from signal import SIGINT

import numpy as np
import pmt
import pytest
import zmq
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.cli import main
from gnuradio.chanlab.runtime.cores import usable_cores
from scipy import ndimage, signal

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
BIN = Path(sys.executable).parent
GRCC = Path(gr.prefix(), "bin/grcc")
STOCK_BLOCKS = Path(gr.prefix(), "share/gnuradio/grc/blocks")


def needs_gnuradio(*parts):
    """conda packs each part apart. One that is there but does not load is a failure, not a skip."""
    for part in parts:
        if not importlib.util.find_spec(f"gnuradio.{part}"):
            pytest.skip(f"this GNU Radio lacks gnuradio.{part}", allow_module_level=True)


def needs_programs(*names):
    """scripts/setup installs these with apt, but adds nothing to a conda environment."""
    for name in names:
        if not shutil.which(name):
            pytest.skip(f"{name} is not installed")


def shared(name):
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"{name} is other people's data, and is not beside this checkout")
    return path


def sweep(values, quick=1):
    """Cases for `parametrize`, of which only the first few are in the quick suite."""
    cases = [each if isinstance(each, tuple) else (each,) for each in values]
    return [
        pytest.param(*case, marks=() if index < quick else pytest.mark.slow)
        for index, case in enumerate(cases)
    ]


def db(power):
    return 10 * np.log10(power + 1e-300)


def power(values, axis=None):
    return np.mean(np.abs(values) ** 2, axis=axis, dtype=float)


def error_db(actual, expected):
    return db(power(actual - expected) / power(expected))


def white_noise(shape, seed=0):
    rng = np.random.default_rng(seed)
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def band_limited_noise(count, seed=0, edge=0.4):
    """Periodic in `count`, so that delayed() is exact."""
    spectrum = white_noise(count, seed) * (np.abs(np.fft.fftfreq(count)) <= edge)
    samples = np.fft.ifft(spectrum)
    return samples / np.sqrt(power(samples))


def delayed(period, samples):
    return np.fft.ifft(
        np.fft.fft(period) * np.exp(-2j * np.pi * np.fft.fftfreq(len(period)) * samples)
    )


def through_paths(period, paths):
    """One period after (delay in samples, complex gain) paths."""
    return sum(gain * delayed(period.astype(complex), delay) for delay, gain in paths)


def between_radios(period, count, *, start=0.0, cfo=0.0, ppm=0.0):
    """A repeating signal as another clock samples it. `cfo` is in cycles per sample."""
    dense = signal.resample(period, 32 * len(period))
    place = (np.arange(count) / (1 + ppm * 1e-6) - start) * 32
    real, imaginary = (
        ndimage.map_coordinates(part, [place], order=3, mode="grid-wrap")
        for part in (dense.real, dense.imag)
    )
    return (real + 1j * imaginary) * np.exp(2j * np.pi * cfo * np.arange(count))


def autocorrelation(values, lags):
    spectrum = np.fft.fft(values, 1 << int(len(values) + lags).bit_length())
    return np.fft.ifft(np.abs(spectrum) ** 2)[:lags] / (len(values) - np.arange(lags))


def flat_fading(count, rate_hz=1000.0, seed=1, **keys):
    """The gain of the whole channel, as the output for a constant input."""
    emulator = chanlab.Emulator(chanlab.Scenario.from_dict(keys), rate_hz, seed)
    late = emulator.latency_samples
    return emulator.process(np.ones(count + late, np.complex64))[..., late:]


def run_chain(samples, *chain, tags=(), sink=None):
    graph = gr.top_block()
    sink = sink or blocks.vector_sink_c()
    source = blocks.vector_source_c(np.asarray(samples, np.complex64), tags=list(tags))
    graph.connect(source, *chain, sink)
    graph.run()
    return np.array(sink.data()), sink.tags()


def time_tag(sample, lost_so_far, rate_hz):
    time = pmt.make_tuple(pmt.from_uint64(5), pmt.from_double((sample + lost_so_far) / rate_hz))
    return gr.python_to_tag((sample, pmt.intern("rx_time"), time))


class Command:
    """Runs `chanlab` in this process, and keeps what it printed."""

    def __init__(self, capsys):
        self.capsys = capsys

    def __call__(self, *arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        self.out, self.err = self.capsys.readouterr()
        return status

    def json(self, *arguments):
        assert self(*arguments, "--json") == 0, self.err
        return json.loads(self.out)


def start_command(*arguments, **options):
    """Live commands take over signals and file descriptors, so they get a process of their own."""
    line = [BIN / "chanlab", *map(str, arguments)]
    return subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def finish(process, status=0):
    """Returns its JSON, if any, and its standard error."""
    try:
        out, err = process.communicate(timeout=90)
    finally:
        process.kill()
    assert process.returncode == status, err
    return json.loads(out) if out.startswith("{") else out, err


class LiveCommand:
    """Runs a command until its block ends, and then interrupts it. `result` then holds its JSON."""

    def __init__(self, *arguments, status=0, **options):
        self.process, self._status = start_command(*arguments, "--json", **options), status
        self.said, self.result = "", {}
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def _read(self):
        for line in self.process.stderr:
            self.said += line

    def wait_to_say(self, words):
        wait_until(lambda: words in self.said)
        assert self.process.poll() is None

    def wait_for_port(self, address):
        def is_open():
            with socket.socket() as caller:
                return not caller.connect_ex(("127.0.0.1", int(address.rpartition(":")[2])))

        wait_until(is_open)

    @property
    def codes(self):
        return set(self.result["warning_codes"])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.send_signal(SIGINT)
        try:
            printed = self.process.stdout.read()
            assert self.process.wait(60) == self._status, self.said
        finally:
            self.process.kill()
            self._reader.join()
        self.result = json.loads(printed)


def wait_until(condition, meanwhile=lambda: None):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        meanwhile()
        time.sleep(0.01)
    return result


RADIO_DEFAULTS = {}  # conftest.py sets the clock here for each test.


def simulated(**arguments):
    """The address of a simulated radio. By default it has an air of its own."""
    needs_gnuradio("soapy")
    arguments = {"air": uuid.uuid4().hex, **RADIO_DEFAULTS, **arguments}
    return ",".join(["soapy:driver=chanlab_sim", *(f"{k}={v}" for k, v in arguments.items())])


def free_addresses(count):
    with contextlib.ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [f"tcp://127.0.0.1:{server.getsockname()[1]}" for server in servers]


@contextlib.contextmanager
def running(graph):
    graph.start()
    try:
        yield
    finally:
        graph.stop()
        graph.wait()


def exchange_as_srsran(serve_at, request_from, pieces):
    """Sends each piece when it is asked for, and waits for as many samples before the next."""
    with zmq.Context() as context, context.socket(zmq.REP) as tx, context.socket(zmq.REQ) as rx:
        for end in (tx, rx):
            end.rcvtimeo, end.linger = 60_000, 0
        tx.bind(serve_at)
        rx.connect(request_from)
        received, wanted = b"", 0
        for piece in pieces:
            tx.recv()
            tx.send(piece.astype(np.complex64).tobytes())
            wanted += 8 * len(piece)
            while len(received) < wanted:
                rx.send(b"\xff")
                received += rx.recv()
        return np.frombuffer(received, np.complex64)


def run_python(code, **options):
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=120, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def run_program(*line, **options):
    done = subprocess.run(list(map(str, line)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-6000:]
    return done.stdout


def build_project(source, folder, *options, **how):
    run_program("cmake", "-S", source, "-B", folder, *options, **how)
    run_program("cmake", "--build", folder, "--parallel", usable_cores(), **how)
