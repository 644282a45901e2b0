"""Real-time channel emulation and sounding for GNU Radio.

The names in `__all__` are public. The subpackages are not. A unit stands in each name, as in
delay_s, and is SI. Samples are complex, with a full scale of 1.

This is the whole loop. The examples of the other names go on from it.

    >>> import numpy as np
    >>> from gnuradio import blocks, chanlab, gr
    >>> probe = chanlab.Probe.m_sequence(8, samples_per_chip=2)
    >>> echo = {"spectrum": "static", "delay_s": 5e-6, "power_db": -6}
    >>> scenario = chanlab.Scenario(paths=[{"spectrum": "static"}, echo], normalize=False)
    >>> emulator = chanlab.Emulator(scenario, sample_rate_hz=1e6, seed=1)
    >>> received = emulator.process(np.tile(probe.samples, 201))
    >>> sounding = chanlab.sound(received, probe, sample_rate_hz=1e6)
    >>> sounding
    <Sounding: 200 snapshots, 2 paths, RMS delay spread 2 µs>
    >>> fitted = sounding.fit()

A network joins many radios.

    >>> link = {"between": ["station", "phone"], "reciprocal": True, "profile": "AWGN"}
    >>> nodes = {"station": {"noise_db": -60}, "phone": {"noise_db": -60}}
    >>> cell = {"sample_rate_hz": 1e6, "nodes": nodes, "links": [{**link, "gain_db": -20}]}
    >>> network = chanlab.Network(cell, seed=1)
"""

import importlib as _importlib
import typing as _typing

from . import _native as _native
from .base.errors import InputError, RunError
from .base.share import announce_shared_files as _announce_shared_files
from .base.version import VERSION as _VERSION
from .scenario.painter import use_painter as _use_painter

if _typing.TYPE_CHECKING:
    from . import grc
    from .blocks.channel_panel import channel_panel
    from .blocks.channel_sounder import channel_sounder
    from .blocks.combiner import diversity_combiner
    from .blocks.display import display
    from .blocks.fading_channel import fading_channel
    from .blocks.network_channel import network_channel
    from .blocks.radio_sink import radio_sink
    from .blocks.radio_source import radio_source
    from .blocks.recorder import recorder
    from .blocks.snapshot_sinks import statistics
    from .blocks.sounder import (
        classical_correlator,
        pn_source,
        power_delay_profile,
        sliding_correlator,
    )
    from .emulator.emulator import Emulator
    from .modems.error_rates import measure_ber
    from .network.run.network import Network
    from .probing.probe_file import load_probe
    from .probing.probes import Probe
    from .propagation.path_loss import PathLoss
    from .scenario.profile_list import profiles
    from .scenario.schema import Scenario
    from .sounder.calibration import load_calibration
    from .sounder.sound import sound
    from .sounder.sounding import Sounding
    from .stream.control.remote import Remote

_announce_shared_files()
_use_painter(lambda: _importlib.import_module(".report.channel.picture", __name__).plot_scenario)

__version__ = _VERSION
__all__ = [
    "Emulator",
    "InputError",
    "Network",
    "PathLoss",
    "Probe",
    "Remote",
    "RunError",
    "Scenario",
    "Sounding",
    "channel_panel",
    "channel_sounder",
    "classical_correlator",
    "display",
    "diversity_combiner",
    "fading_channel",
    "grc",
    "load_calibration",
    "load_probe",
    "measure_ber",
    "network_channel",
    "pn_source",
    "power_delay_profile",
    "profiles",
    "radio_sink",
    "radio_source",
    "recorder",
    "sliding_correlator",
    "sound",
    "statistics",
]

# Each is loaded when it is first used, so that a command starts quickly.
_HOMES = {
    "Emulator": ".emulator.emulator",
    "Network": ".network.run.network",
    "PathLoss": ".propagation.path_loss",
    "Probe": ".probing.probes",
    "Remote": ".stream.control.remote",
    "Scenario": ".scenario.schema",
    "Sounding": ".sounder.sounding",
    "channel_panel": ".blocks.channel_panel",
    "channel_sounder": ".blocks.channel_sounder",
    "classical_correlator": ".blocks.sounder",
    "display": ".blocks.display",
    "diversity_combiner": ".blocks.combiner",
    "fading_channel": ".blocks.fading_channel",
    "load_calibration": ".sounder.calibration",
    "load_probe": ".probing.probe_file",
    "measure_ber": ".modems.error_rates",
    "network_channel": ".blocks.network_channel",
    "pn_source": ".blocks.sounder",
    "power_delay_profile": ".blocks.sounder",
    "profiles": ".scenario.profile_list",
    "radio_sink": ".blocks.radio_sink",
    "radio_source": ".blocks.radio_source",
    "recorder": ".blocks.recorder",
    "sliding_correlator": ".blocks.sounder",
    "sound": ".sounder.sound",
    "statistics": ".blocks.snapshot_sinks",
}


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "grc":
            return _importlib.import_module(".grc", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_importlib.import_module(_HOMES[name], __name__), name)
        return globals()[name]
