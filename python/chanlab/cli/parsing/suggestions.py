"""Finds the flag that someone meant."""

from collections.abc import Collection

from ...base.errors import nearest
from ..flags import COMMAND

# What other programs, or our other commands, call an idea. No spelling would lead from one to the
# other.
_OTHER_WORDS = {
    "--frequency": "carrier fc center-freq center-frequency centre-frequency",
    "--rate": "sample-rate samp-rate samplerate fs sr",
    "--speed": "velocity",
    "--duration": "time seconds",
    "--doppler": "fd max-doppler",
    "--profile": "model channel",
    "--format": "type dtype datatype",
    "--out": "o output",
    "--force": "overwrite",
    "--threads": "workers jobs cores j",
    "--workers": "threads jobs cores j",
    "--bandwidth": "bw",
}
# Flags are short and share many letters, so difflib's usual 0.6 takes --rate for --transmit.
_LEAST_LIKENESS = 0.75


def flags_like(typed: str, flags: Collection[str]) -> list[str]:
    name = typed.lstrip("-").lower()
    as_in_python = COMMAND.name(name.replace("-", "_"))
    of_others = [flag for flag, words in _OTHER_WORDS.items() if name in words.split()]
    if known := [flag for flag in (as_in_python, *of_others) if flag in flags]:
        return known[:1]
    if len(name) > 1 and (longer := [flag for flag in flags if flag.startswith(f"--{name}")]):
        return longer
    bare = [flag.removeprefix("--") for flag in flags]
    return [f"--{each}" for each in nearest(name, bare, _LEAST_LIKENESS)]
