"""How samples are stored, by their SigMF names."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import unknown

RAW_FORMATS = ("cf32", "cf64", "ci32", "ci16", "ci8", "cu8")
_OTHER_NAMES = {
    **dict.fromkeys(("fc32", "cfile", "complex", "c64", "32fc"), "cf32"),
    **dict.fromkeys(("cs16", "sc16", "c16", "complex32s", "16sc"), "ci16"),
    **dict.fromkeys(("cs8", "sc8", "c8", "complex16s"), "ci8"),
    **dict.fromkeys(("u8", "uc8", "complex16u"), "cu8"),
    "fc64": "cf64",
    "cs32": "ci32",
}


@dataclass(frozen=True)
class SampleType:
    name: str
    component: np.dtype[Any]
    is_complex: bool
    is_packed: bool = False  # three bytes for the top of each int32, as in WAV

    @classmethod
    def named(cls, name: object) -> "SampleType":
        text = str(name).strip().lower()
        if text == "ci24":
            return cls(text, np.dtype("<i4"), True, True)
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
        """The stored values, and how many of them were clipped."""
        values = np.ascontiguousarray(samples, np.complex64).view(np.float32)
        if not self.is_integer:
            return values.astype(self.component, copy=False), 0
        scaled = np.rint(values.astype(float) * self.full_scale + self._zero)
        limits = np.iinfo(self.component)
        inside = np.clip(scaled, limits.min, limits.max)
        return inside.astype(self.component), int(np.count_nonzero(inside != scaled))


CF32 = SampleType.named("cf32")
