"""The sounder's blocks."""

from typing import Any

from .. import _native
from ..analysis.delay_profile import AveragedResponses, measure_profile
from ..models.errors import InputError, shown
from ..models.limits import read_rate
from ..models.probe_filters import lead_taps, references, resolution_samples
from ..models.probes import Probe
from ..models.records import integer


def _checked(probe: Probe) -> Probe:
    if not isinstance(probe, Probe):
        raise InputError(
            f"probe is {shown(probe)}; make one with Probe.m_sequence or Probe.from_samples"
        )
    return probe


def correlator_spec(probe: Probe) -> _native.CorrelatorSpec:
    return _native.CorrelatorSpec(
        _checked(probe).samples, references(probe), resolution_samples(probe), lead_taps(probe)
    )


class pn_source(_native.pn_source):
    """Repeats a probe `periods` times; with 0 it never stops."""

    def __init__(self, probe: Probe, periods: int = 0) -> None:
        super().__init__(_checked(probe).samples, integer(0, 2**38)(periods, "periods"))


class sliding_correlator(_native.sliding_correlator):
    """Finds the probe, and streams len(probe) complex taps for each whole period.

    The first tap carries the tag "period_start", the period's position in the input. The
    path locked to lies at tap `lead_taps`.
    """

    def __init__(self, probe: Probe) -> None:
        super().__init__(correlator_spec(probe))
        self.lead_taps = lead_taps(probe)


class power_delay_profile(_native.power_delay_profile):
    """Averages the correlator's output, and streams each average as len(probe) powers."""

    def __init__(self, probe: Probe, sample_rate_hz: float, averages: int = 100) -> None:
        rate_hz = read_rate(sample_rate_hz, "sample_rate_hz")
        super().__init__(len(_checked(probe)), integer(1, 2**31 - 1)(averages, "averages"))
        self._probe, self._rate_hz = probe, rate_hz

    def summary(self) -> dict[str, Any] | None:
        """The figures of the latest average, as `chanlab sound` names them; None before one."""
        averaged = AveragedResponses(*self._latest())
        if not averaged.snapshots:
            return None
        return measure_profile(averaged, self._probe, self._rate_hz).summary()
