"""A measured channel, for a program or a notebook."""

from __future__ import annotations  # so that help() shows the types by their short names

import filecmp
import functools
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.accumulate.accumulator import split_links
from ..analysis.analyser import analyser_of
from ..analysis.analysis_result import analysis_of
from ..analysis.channel_statistics import (
    DEFAULT_EXCESS_DB,
    DEFAULT_FADE_DB,
    Measurement,
)
from ..analysis.fit.scenario_fit import fit_scenario, fit_warnings
from ..analysis.sounding import SoundingFigures
from ..base.arrays import Array
from ..base.errors import refusal, warn_of
from ..base.quantities import read_depth_db
from ..base.records import decibels, flag, text
from ..base.results import as_json
from ..base.text_files import FileName
from ..base.units import counted
from ..scenario.schema import Scenario
from .sounding_data import SoundingData
from .store.output_folder import staging, taken_files
from .store.sounding_folder import responses_file
from .stores import FolderStore


class Sounding:
    """A measured channel: its impulse responses, and the figures that they give.

    Get one from `chanlab.sound` or `Sounding.load`. With several links, the figures at the top
    of a result are those of the first link that has a signal.

    Examples:
        >>> probe = chanlab.Probe.m_sequence(7)
        >>> sounding = chanlab.sound(np.tile(probe.samples, 20), probe, sample_rate_hz=1e6)
        >>> sounding.responses.shape, sounding.times_s.shape, sounding.delays_s.shape
        ((20, 127), (20,), (127,))
    """

    _data: SoundingData

    def __init__(self, *_: object) -> None:
        raise refusal("sounding_made_directly")

    @property
    def _figures(self) -> SoundingFigures:
        return self._data.figures

    def __repr__(self) -> str:
        from ..report.labels import spread_text

        profile, count = self._figures.main.profile, len(self._figures.links)
        links = f"{count} links, " if count > 1 else ""
        return (
            f"<Sounding: {links}{profile.snapshots} snapshots, "
            f"{counted(len(profile.path_lags), 'path')}, "
            f"RMS delay spread {spread_text(profile.rms_delay_spread_s, profile.spread_floor_s)}>"
        )

    def _repr_html_(self) -> str:
        from ..report.sounding_card import sounding_card

        return sounding_card(self._figures.summary).html()

    @classmethod
    def load(cls, folder: FileName, threshold_db: float | None = None) -> Sounding:
        """Opens a stored sounding, and measures it. Its warnings become Python warnings.

        Args:
            folder: What `save`, `chanlab sound --out` or a `recorder` wrote.
            threshold_db: Paths count down to so many dB below the peak, or to the noise if
                that is higher. The default is 50.

        Examples:
            >>> sounding.save("room")
            >>> chanlab.Sounding.load("room", threshold_db=20).summary()["snapshots"]
            200
        """
        if threshold_db is not None:
            threshold_db = read_depth_db(threshold_db, "threshold_db")
        data = SoundingData.load(text(folder, "folder"), threshold_db)
        warn_of(data.figures.summary.warnings)
        return sounding_of(data)

    def save(self, folder: FileName, force: bool = False) -> None:
        """Stores what `chanlab sound --out` stores. The folder changes only if all goes well.

        Args:
            folder: Where to store it. It is made if it is missing.
            force: Whether to replace another sounding there, or other files of the same
                names. Saving the same responses again needs no force.

        Examples:
            >>> sounding.save("room")
        """
        name, may_replace = text(folder, "folder"), flag(force, "force")
        if not name:
            raise refusal("empty_folder_name")
        title, setup = Path(name).absolute().name, self._figures.setup
        with (
            staging(name) as staged,
            FolderStore(staged, setup, self._data.frequency_hz, title) as store,
        ):
            for snapshots in self._data.batches():
                store.add(snapshots)
            if not may_replace:
                _refuse_to_replace(Path(name), staged)
            store.finish(self._figures)

    @functools.cached_property
    def _records(self) -> Array:
        return np.concatenate([batch.records for batch in self._data.batches()])

    @property
    def _taps(self) -> Array:
        return analyser_of(self._figures.setup.probe).given_taps(self._figures.setup)

    @functools.cached_property
    def _link_responses(self) -> Array:
        """The responses, with shape (links, snapshots, taps)."""
        figures, taps, first = self._figures, self._taps, 0
        count = figures.main.profile.snapshots
        responses = np.empty((len(figures.links), count, len(taps)), np.complex64)
        for batch in self._data.batches():
            end = first + len(batch.records)
            for link, each in enumerate(split_links(batch.responses, figures.transmitter_shifts)):
                responses[link, first:end] = each[:, taps]
            first = end
        if (own_taps := figures.setup.own_taps()) is not None:
            responses *= own_taps[taps]
        responses.flags.writeable = False
        return responses

    def _by_antenna(self, by_link: Array) -> Array:
        setup = self._figures.setup
        antennas = (setup.receivers, setup.transmitters) if len(by_link) > 1 else ()
        return by_link.reshape(*antennas, *by_link.shape[1:])

    @property
    def responses(self) -> Array:
        """The complex impulse responses, read-only. A path of gain 1 has a peak of 1.

        The shape is (snapshots, taps), or (receivers, transmitters, snapshots, taps) for
        several links. Each path appears as the probe's pulse, and the offsets of carrier and
        clock have been taken out. A CW probe gives one tap, and `max_delay_s` only its window.
        """
        return self._by_antenna(self._link_responses)

    @property
    def times_s(self) -> Array:
        """When each snapshot starts, in seconds after the input's first sample.

        The shape is (snapshots,). Samples that tags or headers say were lost count as time.
        """
        samples = self._records["start_sample"] + np.cumsum(self._records["lost_samples"])
        return np.asarray(samples / self._figures.setup.sample_rate_hz)

    @property
    def delays_s(self) -> Array:
        """The delay of each tap after the first path, in seconds, with shape (taps,)."""
        return np.asarray(self._figures.main.profile.delays_s[self._taps])

    def summary(self) -> dict[str, Any]:
        """Returns the figures and warnings, with the keys of `chanlab sound --json`.

        Examples:
            >>> [round(path["delay_s"] * 1e6, 1) for path in sounding.summary()["paths"]]
            [0.0, 5.0]
        """
        return as_json(self._figures.summary)

    def statistics(
        self, excess_db: float = DEFAULT_EXCESS_DB, fade_db: float = DEFAULT_FADE_DB
    ) -> dict[str, Any]:
        """Returns the summary and the channel's statistics, with the keys of `chanlab analyze
        --json`.

        A figure that lies beyond what was measured is None.

        Args:
            excess_db: The maximum excess delay counts paths down to so many dB below the
                strongest.
            fade_db: The level for crossings and fade durations, in dB against the mean power.

        Examples:
            >>> round(sounding.statistics(excess_db=10)["max_excess_delay_s"] * 1e6, 1)
            5.0
        """
        levels_db = read_depth_db(excess_db, "excess_db"), decibels(fade_db, "fade_db")
        measurement = Measurement.of_link(self._figures.main)
        return as_json(analysis_of(self._figures.summary, measurement, *levels_db))

    def frequency_response(self) -> tuple[Array, Array]:
        """Returns the channel's complex gain across the probe's band, without the probe's own
        shape.

        Returns:
            The frequencies in Hz from the carrier, rising, with shape (frequencies,). Then the
            gains, shaped as `responses` but with frequencies in place of taps. Their phases
            count delay from the first path, as `delays_s` does.

        Examples:
            >>> frequencies_hz, h = sounding.frequency_response()
            >>> h.shape == (200, len(frequencies_hz)), round(float(abs(h[0]).max()), 1)
            (True, 1.5)
        """
        figures, setup = self._figures, self._figures.setup
        analyser = analyser_of(setup.probe)
        regularisation = float(self._records["regularisation"][-1])
        warn_of(analyser.frequency_warnings(setup, regularisation))
        cycles, gains = analyser.frequency_response(figures, self._link_responses, regularisation)
        return cycles * setup.sample_rate_hz, self._by_antenna(gains)

    def fit(self) -> Scenario:
        """Returns a scenario with the measured paths, spectra and K factors, as `chanlab fit`
        writes.

        To play the responses themselves, save them, and use
        `Scenario(replay={"sounding": folder})`.

        Examples:
            >>> emulator = chanlab.Emulator(sounding.fit(), sample_rate_hz=1e6, seed=1)
        """
        warn_of(fit_warnings(self._figures))
        return fit_scenario(self._figures, self._data.frequency_hz)

    def plot(self, axes: Any = None) -> Any:
        """Draws each link's delay profile and scattering function.

        For a CW probe it shows the level against time, and the Doppler spectrum.

        Args:
            axes: Matplotlib axes to draw on: one for the profile, or two for both plots. For
                several links, give a row for each. None in the place of one leaves its plot out.

        Returns:
            A Matplotlib figure, or the axes if they were given. A notebook shows either once. The
            figure does not belong to pyplot, so a script saves it. A name that ends in .csv saves
            the numbers that are drawn.

        Examples:
            >>> sounding.plot().savefig("room.png")
        """
        from ..report.sounding_plot import plot_sounding

        return plot_sounding(self._figures, self._data.batches(), axes)


def sounding_of(data: SoundingData) -> Sounding:
    sounding = Sounding.__new__(Sounding)
    sounding._data = data
    return sounding


def data_of(sounding: Sounding) -> SoundingData:
    return sounding._data


def _refuse_to_replace(folder: Path, staged: Path) -> None:
    old, new = responses_file(folder), responses_file(staged)
    if old.is_file() and filecmp.cmp(old, new, shallow=False):
        return
    if taken := taken_files(folder):
        what = "another sounding" if old.exists() else taken[0].name
        raise refusal("save_folder_taken", folder=folder, what=what)
