"""What the code that GRC generates calls. Such code must keep running, so this is stable."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from gnuradio import gr

from .base.errors import InputError, refusal, warn_of
from .base.records import choice
from .companion import editor as companion_editor
from .companion import network_editor, panel_editor
from .companion.channel_fields import (
    block_scenario,
    file_doppler_change,
    override_warnings,
    profile_change,
    source_of_paths,
)
from .companion.own_paths import paths_of
from .probing.probe_file import load_probe
from .probing.probes import Probe
from .radios.rates import is_same_rate
from .scenario.schema import Scenario

# Only the definitions of our blocks call these.
_editor = companion_editor
_network_editor = network_editor
_panel_editor = panel_editor


def scenario(
    *,
    profile: str | None = None,
    file: str | None = None,
    inputs: int,
    outputs: int,
    keys: dict[str, Any],
    sounding: str | None = None,
    own_paths: dict[str, Any] | None = None,
    **controls: Any,
) -> Scenario:
    """Returns the scenario of a Fading Channel block.

    It warns if a profile's own Doppler is replaced.

    Args:
        profile: The name of a standard profile. It gets antennas for the block's ports, or
            polarisations if it has a coupling.
        file: A scenario file, in place of a profile.
        inputs: How many inputs the block has. With 0, it has what the file or the keys give.
        outputs: How many outputs the block has, or 0 likewise.
        keys: Further arguments of Scenario.
        sounding: The folder of a stored sounding to replay in a loop, in place of a profile.
        own_paths: The block's fields for "Own paths" by their ids, in place of a profile.
        controls: What `fading_channel.request` takes, and the block's other fields by their ids.
            None leaves a value as it is. A max_doppler_hz of "auto" is the profile's own, or 70 Hz
            for one that fades and has none.

    Examples:
        >>> chanlab.grc.scenario(profile="EPA", inputs=1, outputs=2, keys={}, snr_db=20).outputs
        2
    """
    source = source_of_paths(profile, file, sounding, own_paths)
    result, warnings = block_scenario(source, (inputs, outputs), keys, controls)
    warn_of(override_warnings(result) if file is None else warnings)
    return result


def switch_profile(channel: Any, profile: str, keys: dict[str, Any], max_doppler_hz: Any) -> None:
    """Gives a running Fading Channel block another profile, with the Doppler that goes with it.

    A bad value is logged and ignored, and a speed stays as it is.

    Args:
        channel: A fading_channel.
        profile: The name of a standard profile.
        keys: As for `scenario`.
        max_doppler_hz: In Hz, or "auto" as for `scenario`.

    Examples:
        >>> channel = chanlab.fading_channel(chanlab.Scenario.from_profile("CCIR_poor"), 1e6)
        >>> chanlab.grc.switch_profile(channel, "EPA", {}, "auto")
        >>> channel.scenario.max_doppler_hz
        70.0
    """
    before = channel.scenario
    channel.request(**profile_change(before, profile, keys, max_doppler_hz))
    if channel.scenario.profile != before.profile:
        warn_of(override_warnings(channel.scenario))


@contextlib.contextmanager
def _logging_mistakes() -> Iterator[None]:
    """An exception in a slider's callback would end the program."""
    try:
        yield
    except (InputError, OSError) as error:
        gr.logger("fading_channel").warn(f"control ignored: {error}")


def set_own_paths(channel: Any, own_paths: dict[str, Any], sample_rate_hz: float) -> None:
    """Gives a running Fading Channel block other paths. A bad value is logged and ignored.

    Args:
        channel: A fading_channel.
        own_paths: As for `scenario`.
        sample_rate_hz: The block's rate, for delays that are given in samples.

    Examples:
        >>> channel = chanlab.fading_channel(chanlab.Scenario(paths=[{}], max_doppler_hz=5), 1e6)
        >>> fields = dict(spectrum="jakes", delays_s=[0, 2e-6], powers_db=[0, -3])
        >>> chanlab.grc.set_own_paths(channel, fields, 1e6)
        >>> len(channel.scenario.paths)
        2
    """
    with _logging_mistakes():
        paths = paths_of({**own_paths, "sample_rate_hz": sample_rate_hz})
        # New paths alone would drop the block's delay spread.
        channel.request(paths=paths, delay_spread_s=channel.scenario.delay_spread_s)


def set_file_doppler(channel: Any, file: str, max_doppler_hz: Any) -> None:
    """Sets the Doppler of a running Fading Channel block that plays a scenario file.

    A bad value is logged and ignored.

    Args:
        channel: A fading_channel.
        file: The scenario file that it plays.
        max_doppler_hz: In Hz. None brings back the file's own Doppler or speed.

    Examples:
        >>> chanlab.Scenario.from_profile("EPA", max_doppler_hz=5).save("walk.yaml")
        >>> channel = chanlab.fading_channel(chanlab.Scenario.load("walk.yaml"), 1e6)
        >>> chanlab.grc.set_file_doppler(channel, "walk.yaml", 40)
        >>> channel.scenario.max_doppler_hz
        40.0
    """
    with _logging_mistakes():
        channel.request(**file_doppler_change(channel.scenario, file, max_doppler_hz))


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
    """Returns the probe of a Probe variable. Each kind takes the arguments that apply to it.

    Args:
        kind: The name of one of Probe's class methods, such as "m_sequence", or "file".
        degree: Of an m-sequence or a Gold code.
        mask: Of the same. 0 is the built-in one.
        length: In chips, for the other codes, or in samples for CW.
        index: Which Gold code, or the root of a Zadoff-Chu sequence.
        samples_per_chip: How many samples each chip lasts.
        rolloff: Of the chips' pulses, from 0 to 1. None gives square chips.
        file: The recording that holds the probe.

    Examples:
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

    Examples:
        >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim", 2e6, 915e6)
        >>> chanlab.grc.at_rate(2e6, radio) is radio
        True
    """
    if not is_same_rate(radio.sample_rate_hz, sample_rate_hz):
        raise refusal(
            "flowgraph_rate_differs", radio_hz=radio.sample_rate_hz, wanted_hz=sample_rate_hz
        )
    return radio


def prepare_window(window: Any) -> None:
    """Opens a flowgraph's window large enough for its plots, unless the user has given it a size.

    If the flowgraph is the main program and one of our blocks refuses to start, the reason is
    then shown in a dialog, in place of a traceback. The examples call this in a Python Snippet.

    Args:
        window: A QT GUI flowgraph, which is `self` in a snippet.

    Examples:
        >>> from PyQt5 import QtCore, QtWidgets
        >>> application = QtWidgets.QApplication.instance() or QtWidgets.QApplication([])
        >>> window = QtWidgets.QWidget()
        >>> window.settings = QtCore.QSettings("GNU Radio", "my_flowgraph")
        >>> chanlab.grc.prepare_window(window)
    """
    from .companion.window import give_room, word_errors_at_start

    give_room(window)
    if type(window).__module__ == "__main__":
        word_errors_at_start(window)
