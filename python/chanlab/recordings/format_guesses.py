"""Says which of our sample formats another program's name stands for.

Spelling misleads here: int16 is nearest to ri16, and NumPy's complex64 to cf64, but both usually
mean something else. So a guess follows from what a name means.
"""

import re
from collections.abc import Sequence

from ..base.errors import InputError, did_you_mean, refusal

_COMPLEX = r"complex|cplx|iq|^c(?!har)|c$"
_FILLERS = r"^(gr|np|numpy|pcm|std)|(?<=[\d_])(le|be)$|_t$|real|[\W_]"
_NUMBER = re.compile(r"(?P<kind>f|float|s|i|int|u|uint|)(?P<bits>\d+)(?P<kind_after>[fsiu]?)")
_OF_C = {
    "float": "f32",
    "single": "f32",
    "double": "f64",
    "int": "i32",
    "short": "i16",
    "ishort": "i16",
    "char": "i8",
    "ichar": "i8",
    "uchar": "u8",
}
_WITH_HEADERS = ("wav", "sigmf", "sigmf-meta", "sigmf-data", "npy", "sdriq")


def _component(word: str, is_complex: bool) -> str | None:
    """Returns the type of I or Q alone, such as i16."""
    parts = _NUMBER.fullmatch(_OF_C.get(word, word))
    if not parts:
        return "f32" if is_complex and not word else None
    kind, bits = (parts["kind"] or parts["kind_after"])[:1], parts["bits"]
    if not kind:  # NumPy counts the bits of both.
        return {"64": "f32", "128": "f64"}.get(bits) if is_complex else None
    return kind.replace("s", "i") + bits


def unknown_sample_format(name: object, formats: Sequence[str]) -> InputError:
    text = str(name).strip().lower()
    if text.lstrip(".") in _WITH_HEADERS:
        return refusal("format_is_kind_of_file", value=name)
    bare = re.sub(_FILLERS, "", text)
    word, is_complex = re.subn(_COMPLEX, "", bare)
    component = _component(word, bool(is_complex))
    order = "_be" if text.endswith("be") else ""
    guesses = [each for each in formats if sorted(each) == sorted(text)]
    if f"c{component}" in formats:
        as_complex, as_real = f"c{component}{order}", f"r{component}{order}"
        if not is_complex and "real" not in text:
            return refusal("format_lacks_layout", value=name, complex=as_complex, real=as_real)
        guesses = [as_complex if is_complex else as_real]
    return refusal(
        "unknown_sample_format", value=name, guess=did_you_mean(guesses), formats=formats
    )
