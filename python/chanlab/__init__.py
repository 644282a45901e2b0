"""Real-time channel emulation and sounding for GNU Radio.

The names in __all__ are public. The subpackages are not. A unit stands in each name, as in delay_s,
and is SI. Samples are complex, with a full scale of 1.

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
"""

from . import grc
from .base.errors import InputError, RunError
from .base.share import find_bundled_packages as _find_bundled_packages
from .base.version import VERSION as _VERSION
from .blocks.combiner import diversity_combiner
from .blocks.display import display
from .blocks.fading_channel import fading_channel
from .blocks.radio_sink import radio_sink
from .blocks.radio_source import radio_source
from .blocks.recorder import recorder
from .blocks.snapshot_sinks import statistics
from .blocks.sounder import classical_correlator, pn_source, power_delay_profile, sliding_correlator
from .emulator.emulator import Emulator
from .formats.probe_file import load_probe
from .jobs.profiles import profiles
from .modems.error_rates import measure_ber
from .probing.probes import Probe
from .propagation.path_loss import PathLoss
from .scenario.schema import Scenario
from .sounder.calibration import load_calibration
from .sounder.sound import sound
from .sounder.sounding import Sounding

_find_bundled_packages()

__version__ = _VERSION
__all__ = [
    "Emulator",
    "InputError",
    "PathLoss",
    "Probe",
    "RunError",
    "Scenario",
    "Sounding",
    "classical_correlator",
    "display",
    "diversity_combiner",
    "fading_channel",
    "grc",
    "load_calibration",
    "load_probe",
    "measure_ber",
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
