"""What kind of file the first bytes show, whatever its name."""

import enum
import struct
import zlib
from pathlib import Path

from ..base.text_files import decode

START_BYTES = 512
_FEWEST_TEXT_BYTES = 32


class Kind(enum.Enum):
    """Each value completes the sentence "It is ..."."""

    WAV = "a WAV file"
    NPY = "a NumPy array"
    SDRIQ = "an SDRangel recording"
    ZIP = "a zip archive"
    TAR = "a tar archive"
    COMPRESSED = "a compressed file"
    MAT = "a MATLAB file"
    HDF5 = "an HDF5 file"
    AUDIO = "audio in a format other than WAV"
    PICTURE = "a picture or a document"
    TEXT = "text"

    def __str__(self) -> str:
        return self.value


_MARKS = {
    b"\x93NUMPY": Kind.NPY,
    b"PK\3\4": Kind.ZIP,
    b"\xfd7zXZ\0": Kind.COMPRESSED,
    b"\x28\xb5\x2f\xfd": Kind.COMPRESSED,
    b"7z\xbc\xaf\x27\x1c": Kind.COMPRESSED,
    b"BZh91AY&SY": Kind.COMPRESSED,
    **dict.fromkeys((b"\x1f\x8b\x08\0", b"\x1f\x8b\x08\x08"), Kind.COMPRESSED),
    b"MATLAB ": Kind.MAT,
    b"\x89HDF": Kind.HDF5,
    **dict.fromkeys((b"fLaC", b"OggS", b"RIFX", b"riff\x2e\x91"), Kind.AUDIO),
    **dict.fromkeys((b"\x89PNG", b"%PDF"), Kind.PICTURE),
}


def start_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(START_BYTES)


def _is_text(start: bytes) -> bool:
    text = decode(start)
    plain = sum(" " <= each <= "~" or each in "\t\r\n" for each in text)
    # Silence in 8 or 16 bits may pass for a few letters, but not for digits and separators too.
    is_varied = any(map(str.isdigit, text)) and any(each in text for each in ",\n")
    has_controls = any(each < " " and each not in "\t\r\n" for each in text)
    is_long = len(start) >= _FEWEST_TEXT_BYTES
    return is_long and is_varied and not has_controls and plain > 0.95 * len(text)


def kind_of(start: bytes) -> Kind | None:
    """Returns None for anything else, such as raw samples."""
    if start[:4] in (b"RIFF", b"RF64", b"BW64") and start[8:12] == b"WAVE":
        return Kind.WAV
    if start[28:32] == struct.pack("<I", zlib.crc32(start[:28])):
        return Kind.SDRIQ
    if start[257:262] == b"ustar":
        return Kind.TAR
    marked = next((kind for mark, kind in _MARKS.items() if start.startswith(mark)), None)
    return marked or (Kind.TEXT if _is_text(start) else None)
