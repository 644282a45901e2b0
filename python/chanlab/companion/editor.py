"""What Companion's editor asks about our blocks, so that a mistake shows before a run.

A block's definition gives these functions its `locals()`, which are the values of its fields.
"""

import contextlib
import functools
import inspect
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..base.errors import InputError, refusal
from ..base.notices import FrontEnd, Notice, words_for
from ..blocks.fading_channel import gains_per_item, refuse_aligned_clock_offset
from ..emulator.compile.channel import channel_spec
from ..probing.probe_filters import resolution_samples
from ..probing.probes import Probe
from ..radios.rates import is_same_rate
from ..scenario.antennas import MOST_PORTS
from ..scenario.schema import Scenario
from .channel_fields import CONTROLS, KEY_OF_FIELD, block_scenario, source_of_paths

Fields = Mapping[str, Any]
_LIKE = 0.01  # two probes that differ by less than this share count as one


def edited_block() -> Any:
    """Companion hands an expression neither its block nor a way to word an error, so the block is
    taken from the caller. It is None if this Companion is built otherwise."""
    frame = inspect.currentframe()
    while frame := frame.f_back if frame else None:
        if getattr(block := frame.f_locals.get("self"), "is_block", False):
            return block
    return None


def _front_end(block: Any) -> FrontEnd:
    """A key goes by its field's label, unless that is empty and the key came from elsewhere."""
    labels = {name: each.name for name, each in block.params.items()}
    filled = {name: labels[name] for name in labels if block.namespace.get(name) is not None}
    return FrontEnd(labels, " ", filled)


def problem_of(error: InputError | OSError) -> Notice | str:
    return error.notice if isinstance(error, InputError) else str(error)


def flag_problem(problem: Notice | str) -> bool:
    """Returns the result of an assertion: it fails only if the problem cannot be shown in words."""
    if problem and (block := edited_block()):
        block.add_error_message(words_for(problem, _front_end(block)))
        return True
    return not problem


def _file_of(flowgraph: Any) -> str:
    """The Qt Companion keeps the name in its scene, and tells the flowgraph only at a save."""
    scene = getattr(flowgraph, "gui", None)
    return str(getattr(scene, "filename", None) or flowgraph.grc_file_path or "")


@contextlib.contextmanager
def in_folder_of_flowgraph() -> Iterator[None]:
    """Companion runs a flowgraph there, so the names of files count from there."""
    block, before = edited_block(), Path.cwd()
    if file := block and _file_of(block.parent_flowgraph):
        with contextlib.suppress(OSError):
            os.chdir(Path(file).parent)
    try:
        yield
    finally:
        os.chdir(before)


class ChannelPorts(NamedTuple):
    inputs: int
    outputs: int
    gains_per_item: int
    are_known: bool = True
    problem: Notice | str = ""


def _scenario(fields: Fields) -> Scenario:
    choice = str(fields["profile"])
    values = {name: fields[name] for name in (*KEY_OF_FIELD, *CONTROLS)}
    if choice in ("file", "replay"):  # the field is hidden then
        values["max_doppler_hz"] = None
    if choice == "file":
        values["file_doppler_hz"] = fields["file_doppler_hz"]
    if choice != "own":
        values["normalize"] = None
    source = source_of_paths(
        profile=fields["profile_name"] if choice == "variable" else choice,
        file=fields["scenario_file"] if choice == "file" else None,
        sounding=fields["sounding"] if choice == "replay" else None,
        own_paths=fields if choice == "own" else None,
    )
    ports = fields["inputs"], fields["outputs"]
    return block_scenario(source, ports, fields["keys"], values).scenario


@functools.lru_cache(64)
def _checked_gains(scenario: Scenario, rate_hz: float, seed: int, is_aligned: bool) -> int:
    """Makes the whole channel. That takes a while, and the editor asks after every click."""
    spec = channel_spec(scenario, rate_hz, seed)
    if is_aligned:
        refuse_aligned_clock_offset(spec)
    return gains_per_item(spec)


def _gains_per_item(scenario: Scenario, fields: Fields) -> int:
    if scenario.replay and not fields["gains_every"]:
        return 1  # a sounding may be long to read, or be named only when the flowgraph runs
    is_aligned = bool(fields["aligned"] or fields["length_tag"])
    seeds = range(3) if fields["seed"] is None and fields["gains_every"] else [fields["seed"] or 0]
    counts = {
        _checked_gains(scenario, fields["sample_rate_hz"], each, is_aligned) for each in seeds
    }
    if len(counts) > 1:
        raise refusal("true_gains_need_seed")
    return counts.pop()


def channel_ports(fields: Fields) -> ChannelPorts:
    inputs, outputs = fields["inputs"] or 0, fields["outputs"] or 0
    has_file = fields["profile"] == "file"
    # While a mistake hides how many ports there are, all are kept, or connections would be lost.
    is_derived = bool(fields["scenario_file"] if has_file else fields["keys"] != {})
    spare = MOST_PORTS if is_derived else 1
    ports = ChannelPorts(
        inputs or spare,
        outputs or spare,
        (fields["paths"] or 1) * (inputs or 1) * (outputs or 1),
        are_known=not is_derived or bool(inputs and outputs),
    )
    with in_folder_of_flowgraph():
        if has_file and inputs and outputs and not Path(fields["scenario_file"]).exists():
            return ports  # it may be made, or named, only when the flowgraph runs
        try:
            scenario = _scenario(fields)
            ports = ChannelPorts(scenario.inputs, scenario.outputs, ports.gains_per_item)
            return ports._replace(gains_per_item=_gains_per_item(scenario, fields))
        except (InputError, OSError) as error:
            return ports._replace(problem=problem_of(error))


def channel_is_valid(fields: Fields) -> bool:
    if fields["profile"] == "file" and not fields["scenario_file"]:
        return flag_problem("name a scenario file")
    return flag_problem(channel_ports(fields).problem)


def _probes(value: Any) -> list[Probe]:
    listed = value if isinstance(value, list | tuple) else [value]
    return [each for each in listed if isinstance(each, Probe)]


def _difference(fields: Fields, theirs: Fields, output: int, has_coherent_averages: bool) -> str:
    own_hz, other_hz = fields["sample_rate_hz"], theirs["sample_rate_hz"]
    if own_hz and other_hz and not is_same_rate(own_hz, other_hz):
        return f"the sample rate is {own_hz:.10g} Hz, but the correlator's is {other_hz:.10g} Hz"
    if has_coherent_averages and fields["averages"] != theirs["averages"]:
        return f"averages is {fields['averages']}, but the correlator's is {theirs['averages']}"
    if (own := _probes(fields["probe"])) and (others := _probes(theirs["probe"])):
        other = others[output % len(others)]
        if len(own[0]) != len(other) or not _are_alike(own[0], other):
            return f"the probe is {own[0].description}, but the correlator's is {other.description}"
    return ""


def _are_alike(first: Probe, second: Probe) -> bool:
    """A probe's level does not count, nor its rounding in a file."""
    units = [each.samples / np.linalg.norm(each.samples) for each in (first, second)]
    widths = resolution_samples(first) / resolution_samples(second)
    return bool(np.linalg.norm(units[0] - units[1]) < _LIKE and abs(widths - 1) < _LIKE)


def matches_correlator(fields: Fields, has_coherent_averages: bool = True) -> bool:
    """Checks a block that the correlator feeds directly. Any other finds out when it runs."""
    block = edited_block()
    for connection in block.sinks[0].connections(enabled=True) if block else ():
        if connection.source_block.key == "chanlab_sliding_correlator":
            theirs, output = connection.source_block.namespace, int(connection.source_port.key)
            if difference := _difference(fields, theirs, output, has_coherent_averages):
                return flag_problem(
                    f"{difference}; give both the same, or use a Channel Sounder block"
                )
    return True


def has_window() -> bool:
    block = edited_block()
    if block is None or "qt_gui" in block.parent_flowgraph.get_option("generate_options"):
        return True
    return flag_problem(
        "the live display needs a window; turn it off, or set Generate Options to QT GUI"
    )
