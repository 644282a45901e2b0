"""The arguments that name a probe."""

import argparse
from typing import Any

from ...base.errors import InputError
from ...base.records import choice, integer
from ...probing.probe_file import load_probes
from ...probing.probes import DEFAULT_ROLLOFF, Probe
from ...probing.recipes import read_sent
from ...probing.setup import without_shifted_copy
from ..arguments import checked

# The options that each code takes. The first is needed, except by CW.
_CODES = {
    "m-sequence": ("degree", "mask", "sps", "rolloff"),
    "gold": ("degree", "index", "mask", "sps", "rolloff"),
    "zadoff-chu": ("length", "root", "sps", "rolloff"),
    "multitone": ("length", "sps", "rolloff"),
    "pulse": ("length", "sps", "rolloff"),
    "cw": ("length",),
}
_OPTIONS = ("code", "degree", "length", "mask", "index", "root", "sps", "rolloff")


def add_probe_options(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("probe")
    add = group.add_argument
    add("--degree", metavar="N", help="a code of 2^N - 1 chips, with N from 3 to 20")
    add(
        "--probe",
        metavar="FILE",
        help="a recording of one or more periods of any probe, with a channel for each code",
    )
    add(
        "--code",
        type=checked(choice(_CODES)),
        help=f"the kind of probe: {', '.join(_CODES)} (default the first)",
    )
    add("--length", metavar="N", help="the chips in a period, for the codes that have no degree")
    add(
        "--mask",
        metavar="M",
        help="the feedback mask of the shift register, as for glfsr_source, such as 0x110",
    )
    add("--index", metavar="I", help="which Gold code (default 0)")
    add("--root", metavar="U", help="the root of a Zadoff-Chu sequence (default 1)")
    add("--sps", metavar="K", help="samples per chip (default 1)")
    add(
        "--rolloff",
        metavar="B",
        help="the roll-off of the root-raised-cosine chips, from --sps 2 up (default "
        f"{DEFAULT_ROLLOFF}); 'none' gives square chips",
    )
    add(
        "--transmitters",
        type=checked(integer(1, 2)),
        default=1,
        metavar="N",
        help="with 2, a second transmitter sends the next Gold code, or any other probe shifted "
        "in time (default 1)",
    )
    return group


def _refuse_others(arguments: argparse.Namespace, allowed: tuple[str, ...], what: str) -> None:
    for name in _OPTIONS:
        if name not in allowed and getattr(arguments, name) is not None:
            raise InputError(f"--{name} does not apply to {what}; leave it out")


def _generated(arguments: argparse.Namespace, code: str) -> list[Probe]:
    _refuse_others(arguments, ("code", *_CODES[code]), f"--code {code}")
    if code == "cw":
        return [Probe.cw(arguments.length or 1024)]
    size = getattr(arguments, _CODES[code][0])
    if size is None:
        raise InputError(f"the probe is not named; give --{_CODES[code][0]}, or --probe FILE")
    rolloff = DEFAULT_ROLLOFF if arguments.rolloff is None else arguments.rolloff
    shape = (
        integer(1, 4096)(arguments.sps or 1, "--sps"),
        None if str(rolloff).lower() == "none" else rolloff,
    )
    if code == "gold":
        first = integer(0, 1 << 20)(arguments.index or 0, "--index")
        indices = range(first, first + arguments.transmitters)
        return [Probe.gold(size, index, arguments.mask, *shape) for index in indices]
    if code == "m-sequence":
        return [Probe.m_sequence(size, arguments.mask, *shape)]
    if code == "zadoff-chu":
        return [Probe.zadoff_chu(size, arguments.root or 1, *shape)]
    return [(Probe.multitone if code == "multitone" else Probe.pulse_train)(size, *shape)]


def transmitters_from(
    arguments: argparse.Namespace, sent: Any = None
) -> tuple[tuple[Probe, ...], bool]:
    """Returns the probes, and whether a second transmitter sends the first one shifted.

    `sent` is what a recording says of them. It counts if no option names a probe.
    """
    if sent is not None and all(getattr(arguments, name) is None for name in ("probe", *_OPTIONS)):
        own, shifted = read_sent(sent)
        return own, shifted or arguments.transmitters > len(own)
    if arguments.probe is not None:
        _refuse_others(arguments, (), "a probe file")
        probes = load_probes(arguments.probe)
    else:
        probes = _generated(arguments, arguments.code or "m-sequence")
    own, shifted = without_shifted_copy(probes)
    return own, shifted or arguments.transmitters > len(own)
