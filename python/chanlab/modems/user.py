"""A user's own modem: plain Python, or GNU Radio blocks. docs/modems.md gives the contract."""

import contextlib
import functools
import importlib
import sys
import traceback
import types
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Array, squared
from ..base.errors import InputError, RunError, refusal
from ..base.notices import Notice
from ..base.records import flag, integer, number
from ..base.text_files import read_text
from ..scenario.schema import Scenario
from .frame_channel import BitCosts, FrameChannel


@contextlib.contextmanager
def _blamed_on_the_modem(kind: type[Exception]) -> Iterator[None]:
    try:
        yield
    except (InputError, RunError):
        raise
    except Exception as error:  # the user's code may raise anything
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame for frame in frames if frame.filename != __file__][:1]
        place = "".join(f" at line {frame.lineno} of {frame.filename}" for frame in own)
        raise kind(
            Notice("modem_raised", name=type(error).__name__, place=place, error=error)
        ) from None


@dataclass(frozen=True)
class ModemCode:
    """A modem's source, which travels along so that a worker needs no copy of the file."""

    place: str
    name: str
    source: str | None

    @classmethod
    def named(cls, text: str) -> "ModemCode":
        place, _, name = (text, "", "Modem") if text.endswith(".py") else text.rpartition(":")
        if not place:
            raise refusal("bad_modem_name", text=text)
        if not place.endswith(".py"):
            return cls(place, name, None)
        return cls(str(Path(place).absolute()), name, read_text(place, 1 << 24))

    def files(self) -> list[Path]:
        """Returns the modem's own file, and those beside it that it may import."""
        file = self.place if self.source else getattr(sys.modules.get(self.place), "__file__", None)
        return (
            sorted(path for path in Path(file).parent.glob("*.py") if path.exists()) if file else []
        )


@functools.cache
def _defined_by(code: ModemCode) -> Any:
    if code.source is None:
        module = importlib.import_module(code.place)
    else:
        module = sys.modules["chanlab_user_modem"] = types.ModuleType("chanlab_user_modem")
        module.__file__ = code.place
        sys.path.append(str(Path(code.place).parent))
        exec(compile(code.source, code.place, "exec"), vars(module))
    if not hasattr(module, code.name):
        raise refusal("modem_not_defined", place=code.place, name=code.name)
    return getattr(module, code.name)


def _through_block(block: Any, rows: Array) -> Array:
    """Bits to samples, or samples to bits."""
    from gnuradio import blocks, gr

    graph, sends = gr.top_block(), rows.dtype == np.uint8
    for port, row in enumerate(rows):
        source = blocks.vector_source_b if sends else blocks.vector_source_c
        graph.connect(source(row.tolist()), (block, port))
    ports = block.output_signature().min_streams() if sends else 1
    sinks = [(blocks.vector_sink_c if sends else blocks.vector_sink_b)() for _ in range(ports)]
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    graph.run()
    return np.array([sink.data() for sink in sinks])


def _best_lag(sent: Array, got: Array, reach: int) -> int:
    from scipy.signal import correlate

    return int(np.argmax(correlate(got[: len(sent) + 2 * reach] - 0.5, sent - 0.5, "valid")))


class UserModem:
    def __init__(self, origin: Any) -> None:
        self.origin = origin
        with _blamed_on_the_modem(InputError):
            modem = _defined_by(origin) if isinstance(origin, ModemCode) else origin
            self._modem = modem = modem() if isinstance(modem, type) else modem
        self.name = type(modem).__name__
        for names in (
            ("samples_per_symbol",),
            ("modulate", "modulator"),
            ("demodulate", "demodulator"),
        ):
            if not any(hasattr(modem, name) for name in names):
                raise refusal("modem_incomplete", name=self.name, names=" or ".join(names))
        self.samples_per_symbol = number(1, 1e6)(modem.samples_per_symbol, "samples_per_symbol")
        self._frame_bits = integer(1, 1 << 24)(getattr(modem, "frame_bits", 4096), "frame_bits")
        self._warmup = integer(0, 1 << 24)(getattr(modem, "warmup_bits", 0), "warmup_bits")
        self.loses_packets = flag(getattr(modem, "loses_packets", True), "loses_packets")

    def __reduce__(self) -> tuple[Any, ...]:
        return UserModem, (self.origin,)

    def _modulate(self, rng: np.random.Generator) -> tuple[Array, Array]:
        bits = rng.integers(0, 2, self._frame_bits + 2 * self._warmup, np.uint8)
        with _blamed_on_the_modem(RunError):
            if hasattr(self._modem, "modulate"):
                sent = np.atleast_2d(np.asarray(self._modem.modulate(bits.copy()), np.complex64))
            else:
                sent = _through_block(self._modem.modulator(), bits[None]).astype(np.complex64)
        if not (np.isfinite(sent).all() and sent.any()):
            raise RunError(Notice("modulator_silent"))
        return bits[self._warmup :][: self._frame_bits], sent

    def _errors(self, counted: Array, received: Array) -> int:
        with _blamed_on_the_modem(RunError):
            if hasattr(self._modem, "demodulate"):
                got = self._modem.demodulate(received[0] if len(received) == 1 else received)
            else:
                got = _through_block(self._modem.demodulator(), received)
        got = np.ravel([] if got is None else got)
        if not np.isin(got, (0, 1)).all():
            raise RunError(Notice("demodulator_not_bits"))
        # A bit that never came is 0.5, which matches nothing.
        padded = np.concatenate([got, np.full(len(counted) + 2 * self._warmup, 0.5)])
        lag = _best_lag(counted, padded, self._warmup) if self._warmup else 0
        return int(np.sum(padded[lag:][: len(counted)] != counted))

    def check(self, scenario: Scenario) -> list[Notice]:
        counted, sent = self._modulate(np.random.default_rng(0))
        if len(sent) != scenario.inputs or sent.ndim != 2:
            raise refusal("bad_modulator_shape", shape=sent.shape, inputs=scenario.inputs)
        wired = np.pad(sent[np.arange(scenario.outputs) % len(sent)], ((0, 0), (0, 1)))
        if errors := self._errors(counted, wired):
            return [Notice("modem_errs_alone", errors=errors, count=len(counted))]
        return []

    def costs_per_bit(self) -> BitCosts:
        rng, bits = np.random.default_rng(0), self._frame_bits + 2 * self._warmup
        frames = [self._modulate(rng)[1] for _ in range(min(64, -(-8192 // bits)))]
        energy = np.mean([squared(sent).sum(dtype=float) / len(sent) for sent in frames])
        power = float(energy / np.mean([sent.shape[1] for sent in frames]))
        return BitCosts(float(energy) / bits, frames[0].shape[1] / self._frame_bits, power)

    def frame_bits(self, _channel: FrameChannel, _most: int) -> int:
        return int(self._frame_bits)

    def count_errors(self, _bits: int, channel: FrameChannel, rng: np.random.Generator) -> int:
        counted, sent = self._modulate(rng)
        return self._errors(counted, channel.process(sent))
