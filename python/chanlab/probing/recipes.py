"""Probes as plain values, which a recording's metadata can carry."""

import base64
import inspect
from typing import Any

import numpy as np

from ..base.errors import InputError, refusal
from ..base.records import flag
from .probes import Probe

_KINDS = ("m_sequence", "gold", "zadoff_chu", "multitone", "pulse_train", "cw", "from_samples")
_MOST_LISTED_SAMPLES = 1 << 16  # a probe from a file is carried whole, up to 700 kB of text


def _recipe(probe: Probe) -> dict[str, Any] | None:
    if probe._recipe or len(probe) > _MOST_LISTED_SAMPLES:
        return probe._recipe
    content = probe.samples.astype("<c8").tobytes()
    return {"kind": "from_samples", "samples": base64.b64encode(content).decode()}


def _probe(recipe: Any) -> Probe:
    arguments = dict(recipe) if isinstance(recipe, dict) else {}
    if (kind := arguments.pop("kind", None)) not in _KINDS:
        raise refusal("unknown_probe_kind", kind=kind)
    try:
        inspect.signature(make := getattr(Probe, kind)).bind(**arguments)
        if kind == "from_samples":
            arguments["samples"] = np.frombuffer(base64.b64decode(arguments["samples"]), "<c8")
    except (TypeError, ValueError) as error:
        raise refusal("recipe_damaged", kind=kind, error=error) from None
    probe: Probe = make(**arguments)
    return probe


def sent_fields(probes: tuple[Probe, ...], shifted: bool) -> dict[str, Any] | None:
    """Returns None if a probe is too long to be carried."""
    recipes = [_recipe(probe) for probe in probes]
    return {"probes": recipes, "shifted": shifted} if all(recipes) else None


def read_sent(fields: Any) -> tuple[tuple[Probe, ...], bool]:
    """Returns the probes, and whether a second transmitter sends the first one shifted."""
    try:
        if (
            not isinstance(fields, dict)
            or not isinstance(fields.get("probes"), list)
            or not fields["probes"]
        ):
            raise refusal("no_probes_listed")
        return tuple(map(_probe, fields["probes"][:9])), flag(
            fields.get("shifted", False), "shifted"
        )
    except InputError as error:
        raise refusal("bad_sent_field", error=error) from None


def samples_per_chip(probe: Probe) -> int | None:
    """Returns None for a probe that is no known code."""
    return (probe._recipe or {}).get("samples_per_chip")


def resampled(probe: Probe, per_chip: int) -> Probe:
    """Returns the same code, at so many samples a chip."""
    return _probe({**(probe._recipe or {}), "samples_per_chip": per_chip})
