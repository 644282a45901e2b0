"""How samples are stored, by their SigMF names."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.notices import Notice
from .format_guesses import unknown_sample_format

RAW_FORMATS = ("cf32", "cf64", "ci32", "ci16", "ci8", "cu8", "ri16", "rf32")
_OTHER_NAMES = {
    **dict.fromkeys(("fc32", "cfile", "complex", "c64", "32fc"), "cf32"),
    **dict.fromkeys(("cs16", "sc16", "c16", "complex32s", "16sc"), "ci16"),
    **dict.fromkeys(("cs8", "sc8", "c8", "complex16s"), "ci8"),
    **dict.fromkeys(("u8", "uc8", "complex16u"), "cu8"),
    "fc64": "cf64",
    "cs32": "ci32",
}
LARGEST_VALUE = 1e12  # its square must still fit a float32
_SAFE_ENERGY = LARGEST_VALUE**2 / 2


class Encoded(NamedTuple):
    values: Array
    clipped_values: int = 0
    energy: float = 0.0  # of an integer type, in its steps
    rounding_energy: float = 0.0


@dataclass(frozen=True)
class SampleType:
    name: str
    component: "np.dtype[Any]"
    is_complex: bool
    is_packed: bool = False  # three bytes for the top of each int32, as in WAV
    used_bits: int | None = None  # if full scale is less than an integer could hold

    @classmethod
    def named(cls, name: object) -> "SampleType":
        text = str(name).strip().lower()
        if text in ("ci24", "ri24"):
            return cls(text, np.dtype("<i4"), text == "ci24", True)
        parts = re.fullmatch(
            r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?", _OTHER_NAMES.get(text, text)
        )
        if not parts:
            raise unknown_sample_format(name, RAW_FORMATS)
        layout, kind, order = parts.groups()
        size = int(kind[1:]) // 8
        order = (order or "_le") if size > 1 else ""
        component = np.dtype(f"{'>' if order == '_be' else '<'}{kind[0]}{size}")
        return cls(layout + kind + order, component, layout == "c")

    @classmethod
    def of_component(cls, component: "np.dtype[Any]", is_complex: bool) -> "SampleType":
        """No converter has 64 bits, so those integers are taken as they stand."""
        order = {"<": "_le", ">": "_be", "|": ""}[component.str[0]]
        name = f"{'c' if is_complex else 'r'}{component.kind}{8 * component.itemsize}{order}"
        is_plain = component.kind != "f" and component.itemsize == 8
        return cls(name, component, is_complex, used_bits=1 if is_plain else None)

    @classmethod
    def of_extension(cls, path: Path) -> "SampleType | None":
        extension = path.suffix.lower().lstrip(".")
        known = _OTHER_NAMES.get(extension, extension) in RAW_FORMATS
        return cls.named(extension) if known else None

    @property
    def short_name(self) -> str:
        return self.name.removesuffix("_le")

    @property
    def bits(self) -> int:
        return self.used_bits or 8 * self.component.itemsize

    @property
    def writable_name(self) -> str | None:
        """The nearest type that a raw file can have, if there is one."""
        if self.is_packed:
            return f"{self.name[0]}i32"
        return self.short_name if re.match(r".(f32|f64|[iu](8|16|32))", self.name) else None

    @cached_property
    def size(self) -> int:
        return (self.component.itemsize - self.is_packed) * (2 if self.is_complex else 1)

    @cached_property
    def is_integer(self) -> bool:
        return self.component.kind != "f"

    @property
    def full_scale(self) -> float:
        return 2.0 ** (self.bits - 1) if self.is_integer else 1.0

    @property
    def _zero(self) -> float:
        return self.full_scale - 0.5 if self.component.kind == "u" and self.bits > 1 else 0.0

    def decode(self, content: bytes) -> Array:
        """Integers are scaled so that full scale is 1."""
        if self.is_packed:
            triples = np.frombuffer(content, np.uint8).reshape(-1, 3)
            content = np.pad(triples, ((0, 0), (1, 0))).tobytes()
        values = np.frombuffer(content, self.component)
        if values.dtype != np.float32:
            with np.errstate(over="ignore", invalid="ignore"):
                values = values.astype(np.float32)
        if self.is_integer:
            if self._zero:
                values -= np.float32(self._zero)
            values *= np.float32(1 / self.full_scale)
        return values.view(np.complex64) if self.is_complex else values.astype(np.complex64)

    def encode(self, samples: Array) -> Encoded:
        """A real type keeps only I."""
        values = np.ascontiguousarray(samples, np.complex64).view(np.float32)
        if not self.is_complex:
            values = values[::2].copy()
        if not self.is_integer:
            return Encoded(values.astype(self.component, copy=False))
        exact = values.astype(float) * self.full_scale
        steps = np.rint(exact + self._zero)
        lowest = 0 if self.component.kind == "u" else -self.full_scale
        inside = np.clip(steps, lowest, lowest + 2 * self.full_scale - 1)
        stored, error = inside.astype(self.component), steps - self._zero - exact
        if self.is_packed:
            stored = stored.view(np.uint8).reshape(-1, 4)[:, 1:].flatten()
        clipped = int(np.count_nonzero(inside != steps))
        return Encoded(
            stored, clipped, float(np.square(exact).sum()), float(np.square(error).sum())
        )


def repaired(samples: Array) -> tuple[Array, int]:
    """Returns complex64 samples with zero for each that is NaN or huge, and how many those were."""
    values = samples.view(np.float32)
    with np.errstate(over="ignore", invalid="ignore"):
        energy = float(values.dot(values))
    if energy < _SAFE_ENERGY:  # one quick pass, which NaN fails too
        return samples, 0
    valid = (np.abs(values) < LARGEST_VALUE).reshape(-1, 2).all(axis=1)
    return np.where(valid, samples, np.complex64(0)), int(np.count_nonzero(~valid))


def damage_warnings(invalid_samples: int, spare_bytes: int) -> list[Notice]:
    found = []
    if spare_bytes:
        found.append(Notice("truncated_sample", spare_bytes=spare_bytes))
    if invalid_samples:
        found.append(Notice("invalid_samples", count=invalid_samples))
    return found


CF32 = SampleType.named("cf32")
