"""How samples are stored, by their SigMF names."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import unknown

RAW_FORMATS = ("cf32", "cf64", "ci32", "ci16", "ci8", "cu8", "ri16", "rf32")
_OTHER_NAMES = {
    **dict.fromkeys(("fc32", "cfile", "complex", "c64", "32fc"), "cf32"),
    **dict.fromkeys(("cs16", "sc16", "c16", "complex32s", "16sc"), "ci16"),
    **dict.fromkeys(("cs8", "sc8", "c8", "complex16s"), "ci8"),
    **dict.fromkeys(("u8", "uc8", "complex16u"), "cu8"),
    "fc64": "cf64",
    "cs32": "ci32",
}
_LARGEST_VALUE = 1e12  # its square must still fit a float32


@dataclass(frozen=True)
class SampleType:
    name: str
    component: np.dtype[Any]
    is_complex: bool
    is_packed: bool = False  # three bytes for the top of each int32, as in WAV

    @classmethod
    def named(cls, name: object) -> "SampleType":
        text = str(name).strip().lower()
        if text in ("ci24", "ri24"):
            return cls(text, np.dtype("<i4"), text == "ci24", True)
        parts = re.fullmatch(
            r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?", _OTHER_NAMES.get(text, text)
        )
        if not parts:
            raise unknown("sample format", name, RAW_FORMATS)
        layout, kind, order = parts.groups()
        size = int(kind[1:]) // 8
        order = (order or "_le") if size > 1 else ""
        component = np.dtype(f"{'>' if order == '_be' else '<'}{kind[0]}{size}")
        return cls(layout + kind + order, component, layout == "c")

    @classmethod
    def of_extension(cls, path: Path) -> "SampleType | None":
        extension = path.suffix.lower().lstrip(".")
        known = _OTHER_NAMES.get(extension, extension) in RAW_FORMATS
        return cls.named(extension) if known else None

    @property
    def size(self) -> int:
        return (self.component.itemsize - self.is_packed) * (2 if self.is_complex else 1)

    @property
    def is_integer(self) -> bool:
        return self.component.kind != "f"

    @property
    def full_scale(self) -> float:
        return 2.0 ** (8 * self.component.itemsize - 1) if self.is_integer else 1.0

    @property
    def _zero(self) -> float:
        return self.full_scale - 0.5 if self.component.kind == "u" else 0.0

    def decode(self, content: bytes) -> Array:
        """Integers are scaled so that full scale is 1."""
        if self.is_packed:
            triples = np.frombuffer(content, np.uint8).reshape(-1, 3)
            content = np.pad(triples, ((0, 0), (1, 0))).tobytes()
        values = np.frombuffer(content, self.component)
        with np.errstate(over="ignore", invalid="ignore"):
            values = values.astype(np.float32, copy=False)
        if self.is_integer:
            if self._zero:
                values -= np.float32(self._zero)
            values *= np.float32(1 / self.full_scale)
        return values.view(np.complex64) if self.is_complex else values.astype(np.complex64)

    def encode(self, samples: Array) -> tuple[Array, int]:
        """The stored values, and how many of them were clipped. A real type keeps only I."""
        values = np.ascontiguousarray(samples, np.complex64).view(np.float32)
        if not self.is_complex:
            values = values[::2].copy()
        if not self.is_integer:
            return values.astype(self.component, copy=False), 0
        scaled = np.rint(values.astype(float) * self.full_scale + self._zero)
        limits = np.iinfo(self.component)
        inside = np.clip(scaled, limits.min, limits.max)
        stored = inside.astype(self.component)
        if self.is_packed:
            stored = stored.view(np.uint8).reshape(-1, 4)[:, 1:].flatten()
        return stored, int(np.count_nonzero(inside != scaled))


def repaired(samples: Array) -> tuple[Array, int]:
    """Complex64 samples with zero for each that is NaN or huge, and how many those were."""
    values = samples.view(np.float32)
    if values.min(initial=0) > -_LARGEST_VALUE and values.max(initial=0) < _LARGEST_VALUE:
        return samples, 0
    valid = (np.abs(values) < _LARGEST_VALUE).reshape(-1, 2).all(axis=1)
    return np.where(valid, samples, np.complex64(0)), int(np.count_nonzero(~valid))


def damage_warnings(invalid_samples: int, spare_bytes: int) -> list[str]:
    found = []
    if spare_bytes:
        found.append(f"the last sample is truncated; its {spare_bytes} bytes were left out")
    if invalid_samples:
        found.append(f"{invalid_samples} NaN or infinite samples were read as zero")
    return found


CF32 = SampleType.named("cf32")
