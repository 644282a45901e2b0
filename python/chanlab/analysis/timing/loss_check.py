"""Checks the losses that tags or headers claim against the probe's own timing.

A probe goes on while samples are lost. So the samples between two snapshots, with those that were
lost, make a whole number of periods. A wrong count does that only by chance.
"""

import dataclasses

import numpy as np

from ...base.arrays import Array
from ...base.notices import Notice
from ...probing.probe_filters import resolution_samples
from ...probing.probes import Probe
from ..input_report import InputReport

_SLACK_CHIPS = 2  # After a gap, the correlator finds the paths this well.
_SLACK_RATIO = 3e-6  # It finds the clock to a few ppm.


class LossCheck:
    def __init__(self, probe: Probe) -> None:
        self._probe, self._last_start = probe, np.nan
        self._fits = self._misfits = 0

    def add(self, records: Array) -> None:
        steps = np.diff(records["start_sample"], prepend=self._last_start) + records["lost_samples"]
        self._last_start = records["start_sample"][-1]
        is_checked = (records["lost_samples"] > 0) & np.isfinite(steps)
        if not is_checked.any():
            return
        steps = steps[is_checked]
        periods = len(self._probe) * (1 + 1e-6 * records["clock_offset_ppm"][is_checked])
        errors = np.abs(steps - periods * np.rint(steps / periods))
        misfits = errors > _SLACK_CHIPS * resolution_samples(self._probe) + _SLACK_RATIO * steps
        self._misfits += int(misfits.sum())
        self._fits += int((~misfits).sum())

    def _doubts(self, report: InputReport) -> bool:
        """A transmitter that ran dry at the same moment breaks the timing too."""
        return self._misfits - (report.counts.get("underflows") or 0) > self._fits

    def checked(self, report: InputReport) -> InputReport:
        """A file's count stands, with a warning: its transmitter may have started again."""
        if report.is_of_a_radio and self._doubts(report):
            return dataclasses.replace(report, lost_samples=None)
        return report

    def warnings(self, report: InputReport) -> list[Notice]:
        if not self._doubts(report):
            return []
        return [
            Notice("time_tags_misfit", misfits=self._misfits, losses=self._misfits + self._fits)
        ]
