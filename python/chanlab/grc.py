"""What the code that GRC generates calls. Such code must keep running, so this is stable."""

from collections.abc import Callable
from typing import Any

from .base.errors import InputError
from .base.records import choice
from .emulator.live_control import changed
from .formats.probe_file import load_probe
from .probing.probes import Probe
from .scenario.schema import Scenario


def scenario(
    *,
    profile: str | None = None,
    file: str | None = None,
    inputs: int,
    outputs: int,
    keys: dict[str, Any],
    **controls: Any,
) -> Scenario:
    """A profile gets antennas for its ports, or polarisations if it has a coupling."""
    controls = {name: value for name, value in controls.items() if value is not None}
    if file is not None:
        result = Scenario.load(file).replace(**keys)
    else:
        ports: dict[str, Any] = {"antennas": {"tx": inputs, "rx": outputs}}
        if "cross_coupling_db" in controls or "polarization" in keys:
            slants = {"tx_slants_deg": (0, 90)[:inputs], "rx_slants_deg": (0, 90)[:outputs]}
            ports = {"polarization": slants}
        result = Scenario.from_dict({"profile": profile, **ports, **keys})
    if (result.inputs, result.outputs) != (inputs, outputs):
        raise InputError(
            f"the scenario has {result.inputs} inputs and {result.outputs} outputs; "
            "set the block's Inputs and Outputs to match"
        )
    return changed(result, controls)


def probe(
    kind: str,
    degree: int,
    mask: int,
    length: int,
    index: int,
    samples_per_chip: int,
    rolloff: float | None,
    file: str,
) -> Probe:
    shape = samples_per_chip, rolloff
    makers: dict[str, Callable[[], Probe]] = {
        "m_sequence": lambda: Probe.m_sequence(degree, mask, *shape),
        "gold": lambda: Probe.gold(degree, index, mask, *shape),
        "zadoff_chu": lambda: Probe.zadoff_chu(length, index, *shape),
        "multitone": lambda: Probe.multitone(length, *shape),
        "pulse_train": lambda: Probe.pulse_train(length, *shape),
        "cw": lambda: Probe.cw(length),
        "file": lambda: load_probe(file),
    }
    return makers[choice(makers)(kind, "kind")]()


def at_rate(sample_rate_hz: float, radio: Any) -> Any:
    """A flowgraph's other blocks cannot follow a radio to another rate."""
    if abs(radio.sample_rate_hz / sample_rate_hz - 1) > 1e-6:
        raise InputError(
            f"the radio runs at {radio.sample_rate_hz:.10g} Hz, not {sample_rate_hz:.10g}; "
            "set the sample rate to that"
        )
    return radio
