"""The live display's widget."""

from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
from PyQt5 import QtCore, QtWidgets  # before pyqtgraph, which takes whichever Qt is loaded

from ..analysis.delay_profile import DelayProfile
from ..analysis.sounding import SoundingFigures
from ..base.arrays import Array, bin_frequencies, squared, to_db
from ..probing.probe_filters import lead_taps, response_spectrum
from ..probing.setup import SounderSetup
from ..probing.snapshots import Snapshots
from .labels import status_line
from .tap_maps import on_taps, scattering_map, shown_taps

import pyqtgraph as pg  # isort: skip

_FRAME_MS, _ROW_S, _ROWS, _MOST_HELD_TAPS = 80, 0.01, 300, 1 << 21
_MOST_POINTS = 2048


class Feed:
    """The latest responses. One thread adds and another reads."""

    def __init__(self, setup: SounderSetup) -> None:
        self.setup = setup
        self.row_s = max(_ROW_S, setup.period_s * setup.averages)
        self.rows: deque[Array] = deque(
            maxlen=max(2, min(_ROWS, _MOST_HELD_TAPS // setup.probe.taps))
        )
        self.added, self._last_row = 0, -1.0

    def add(self, snapshots: Snapshots) -> None:
        rows = snapshots.records["start_sample"] // (self.row_s * self.setup.sample_rate_hz)
        for index in np.flatnonzero(np.diff(rows, prepend=self._last_row)):
            self.rows.append(snapshots.responses[index, 0].copy())
            self.added, self._last_row = self.added + 1, rows[index]


class LiveView(QtWidgets.QWidget):
    def __init__(
        self,
        feed: Feed,
        sounding: Callable[[], SoundingFigures | None],
        figures: Callable[[], dict[str, Any]],
    ) -> None:
        if QtWidgets.QApplication.instance() is None:
            raise RuntimeError("the display needs a QApplication; make one first")
        super().__init__()
        self._feed, self._sounding, self._figures = feed, sounding, figures
        self._drawn_rows, self._drawn_sounding = 0, sounding()
        probe = feed.setup.probe
        self._pulse, self._lead = response_spectrum(probe), lead_taps(probe)
        self._taps = np.arange(max(0, self._lead - 20), min(probe.taps, self._lead + 100))
        self._levels_db = (-80.0, 5.0)

        self.readout = QtWidgets.QLabel()
        self.readout.setWordWrap(True)
        canvas = pg.GraphicsLayoutWidget()
        layout = QtWidgets.QVBoxLayout(self)
        layout.addWidget(self.readout)
        layout.addWidget(canvas, 1)
        self.setMinimumSize(720, 480)
        policy = self.sizePolicy()
        policy.setVerticalStretch(1)  # so that it, and not the sliders, takes spare room
        self.setSizePolicy(policy)
        self._add_plots(canvas)
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(_FRAME_MS)

    def _add_plots(self, canvas: Any) -> None:
        def plot(row: int, column: int, title: str, left: str, bottom: str = "Delay (µs)") -> Any:
            added = canvas.addPlot(
                row, column, title=title, labels={"left": left, "bottom": bottom}
            )
            added.getAxis("left").setWidth(70)
            return added

        self._delay_plot = plot(0, 0, "Impulse response", "Gain (dB)")
        self._delay_plot.addLegend(offset=(-5, 5), colCount=3)
        self._response = self._delay_plot.plot(pen="#4c8fbf", name="now")
        self._profile = self._delay_plot.plot(pen="#ffc845", name="averaged")
        self._floor = self._delay_plot.plot(
            pen=pg.mkPen("w", style=QtCore.Qt.PenStyle.DotLine), name="noise floor"
        )
        self._frequency_plot = plot(0, 1, "Frequency response", "Gain (dB)", "Frequency (MHz)")
        self._frequency = self._frequency_plot.plot(pen="#4c8fbf")
        self._waterfall, self._scattering = (pg.ImageItem(axisOrder="row-major") for _ in range(2))
        for image, added in (
            (self._waterfall, plot(1, 0, "Waterfall", "Time (s)")),
            (self._scattering, plot(1, 1, "Delay and Doppler", "Doppler (Hz)")),
        ):
            image.setColorMap(pg.colormap.get("viridis"))
            added.addItem(image)
        for added in (self._delay_plot, self._frequency_plot):
            added.showGrid(True, True, 0.2)

    def _delays_us(self) -> Array:
        """After the path that the correlator locked to."""
        return np.asarray((self._taps - self._lead) * 1e6 / self._feed.setup.sample_rate_hz)

    def _show(
        self, image: Any, level_db: Array, levels: tuple[float, float], low: float, high: float
    ) -> None:
        delays, step = self._delays_us(), 1e6 / self._feed.setup.sample_rate_hz
        image.setImage(level_db, levels=levels)
        image.setRect(delays[0] - step / 2, low, len(delays) * step, high - low)

    def _fit_view_to(self, profile: DelayProfile) -> None:
        wanted = shown_taps(profile)
        # The view only grows, unless it is far too wide, so that it does not jitter.
        first, last = min(wanted[0], self._taps[0]), max(wanted[-1], self._taps[-1])
        self._taps = wanted if last - first > 2 * len(wanted) else np.arange(first, last + 1)
        peak_db = 5 * np.ceil(to_db(profile.power.max()) / 5)
        self._levels_db = (
            max(5 * np.floor(to_db(profile.floor) / 5) - 10, peak_db - 100),
            peak_db + 5,
        )
        self._delay_plot.setYRange(self._levels_db[0], peak_db + 15, padding=0)
        self._frequency_plot.setYRange(peak_db - 35, peak_db + 15, padding=0)

    def _draw_averages(self, sounding: SoundingFigures) -> None:
        profile = sounding.main.profile
        self._fit_view_to(profile)
        delays = self._delays_us()
        self._profile.setData(delays, to_db(profile.power[self._taps % len(profile.power)]))
        self._floor.setData(delays[[0, -1]], np.full(2, to_db(profile.floor)))
        if scattering := scattering_map(sounding.main):
            power, lowest, highest = scattering
            grid = on_taps(sounding.main, power, self._taps)
            self._show(self._scattering, to_db(grid / grid.max()), (-45, 0), lowest, highest)

    def _draw_latest(self, rows: list[Array]) -> None:
        taps = self._taps % len(self._pulse)
        level_db = to_db(squared(np.array([row[taps] for row in rows])))
        self._response.setData(self._delays_us(), level_db[-1])
        levels = self._levels_db[0] + 10, self._levels_db[1]
        self._show(self._waterfall, level_db, levels, -len(rows) * self._feed.row_s, 0)

        in_band = np.flatnonzero(self._pulse > 0.2 * self._pulse.max())
        frequencies = bin_frequencies(len(self._pulse))
        bins = in_band[np.argsort(frequencies[in_band])][:: -(-len(in_band) // _MOST_POINTS)]
        paths_only = np.zeros_like(rows[-1])
        paths_only[taps] = rows[-1][taps]
        gain_db = to_db(squared(np.fft.fft(paths_only)[bins] / self._pulse[bins]))
        self._frequency.setData(frequencies[bins] * self._feed.setup.sample_rate_hz / 1e6, gain_db)

    def refresh(self) -> None:
        self.readout.setText(status_line(self._figures()))
        if (sounding := self._sounding()) and sounding is not self._drawn_sounding:
            self._drawn_sounding = sounding
            self._draw_averages(sounding)
        if self._feed.added != self._drawn_rows:
            self._drawn_rows = self._feed.added
            self._draw_latest(list(self._feed.rows.copy()))
