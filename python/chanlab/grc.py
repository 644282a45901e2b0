"""What the code that GRC generates calls. Such code must keep running, so this is stable."""

from collections.abc import Callable
from typing import Any

from .base.errors import InputError
from .base.records import choice
from .emulator.live_control import changed
from .formats.probe_file import load_probe
from .probing.probes import Probe
from .radios.rates import is_same_rate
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
    """The scenario of a Fading Channel block.

    Args:
        profile: The name of a standard profile. It gets antennas for the block's ports, or
            polarisations if it has a coupling.
        file: A scenario file, in place of a profile.
        inputs: How many inputs the block has.
        outputs: How many outputs the block has.
        keys: Further arguments of Scenario.
        controls: What `fading_channel.request` takes. None leaves a value as it is.

    Example:
        >>> chanlab.grc.scenario(profile="EPA", inputs=1, outputs=2, keys={}, snr_db=20).outputs
        2
    """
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
    """The probe of a Probe variable. Each kind takes the arguments that apply to it.

    Args:
        kind: The name of one of Probe's class methods, such as "m_sequence", or "file".
        degree: Of an m-sequence or a Gold code.
        mask: Of the same. 0 is the built-in one.
        length: In chips, for the other codes, or in samples for CW.
        index: Which Gold code, or the root of a Zadoff-Chu sequence.
        samples_per_chip: How many samples each chip lasts.
        rolloff: Of the chips' pulses, from 0 to 1. None gives square chips.
        file: The recording that holds the probe.

    Example:
        >>> len(chanlab.grc.probe("m_sequence", 9, 0, 0, 0, 2, 0.25, ""))
        1022
    """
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
    """Returns the radio if it took the flowgraph's rate, since other blocks cannot follow it.

    Args:
        sample_rate_hz: The flowgraph's rate, in samples per second.
        radio: A radio_source or a radio_sink.

    Example:
        >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim", 2e6, 915e6)
        >>> chanlab.grc.at_rate(2e6, radio) is radio
        True
    """
    if not is_same_rate(radio.sample_rate_hz, sample_rate_hz):
        raise InputError(
            f"the radio runs at {radio.sample_rate_hz:.10g} Hz, not {sample_rate_hz:.10g}; "
            "set the sample rate to that"
        )
    return radio
