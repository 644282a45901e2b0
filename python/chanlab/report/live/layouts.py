"""Which panels a probe gets, and what is drawn in each. A code has delays, and CW has none."""

import numpy as np

from ...base.arrays import Array, to_db
from ..tap_maps import ProfileCurve
from . import style
from .feed import Feed, Frame
from .link_curves import LinkCurves, tone_spectrum
from .map_panel import MapPanel
from .panel import GAIN, POWER, Axis, CurvePanel, Panel, Range, steady
from .response_panel import ResponsePanel
from .trend_panel import TrendPanel, delay_spread_of, doppler_spread_of, level_of

_LEVEL_SLACK_DB = 4.0
_HEADROOM_DB = 12.0  # a Rayleigh path is hardly ever 8 dB over its mean
_UNDER_FLOOR_DB = 12.0  # The noise's own scatter shows below the floor.
_FIRST_SPAN_DB = 70.0  # This holds until the floor is known.
_WIDEST_SPAN_DB = 90.0  # More would squash the paths.
_FADE_DB = 35.0  # Few fades go deeper.
_DOPPLER_LEVELS = (-45.0, 0.0)
_TYPICAL_TAPS = 50  # they choose the unit of delay
_DOPPLER = Axis("Doppler", "Hz", 1.0)
_NO_PROBE = "This link shows no probe."


def _why_no_averages(frame: Frame, curves: LinkCurves) -> str:
    if curves.is_silent or frame.is_too_weak:
        return _NO_PROBE
    return "Waiting for the end of the interval." if frame.rows else ""


class Layout:
    rows: list[list[Panel]]
    column_widths: tuple[int, ...]
    zoom_together: tuple[Panel, ...] = ()

    def __init__(self, interval_s: float, spread: TrendPanel) -> None:
        self.level = TrendPanel("Level", GAIN, level_of, interval_s)
        self.spread = spread
        self._gains: Range | None = None

    def _gain_range(self, curves: LinkCurves, levels_db: Array) -> Range:
        """Returns a range around the link's level, or around the levels to draw while that is not
        known.
        """
        if curves.link:
            level_db, slack_db = to_db(curves.link.profile.total_gain), _LEVEL_SLACK_DB
        else:
            level_db, slack_db = np.nanmedian(levels_db), _HEADROOM_DB
        self._gains = steady(self._gains, (level_db - _FADE_DB, level_db + _HEADROOM_DB), slack_db)
        return self._gains

    def draw_trend(self, frame: Frame, curves: LinkCurves) -> None:
        self.level.draw(frame.trend, curves.index)
        self.spread.draw(frame.trend, curves.index)

    def draw_averages(self, frame: Frame, curves: LinkCurves) -> None:
        raise NotImplementedError

    def draw_latest(self, frame: Frame, curves: LinkCurves) -> None:
        raise NotImplementedError


class CodeLayout(Layout):
    def __init__(self, feed: Feed, interval_s: float) -> None:
        rate_hz = feed.setup.sample_rate_hz
        delay = Axis.with_prefix("Delay", "s", 0.1 / rate_hz, _TYPICAL_TAPS / rate_hz)
        spread = delay._replace(name="RMS spread")
        super().__init__(
            interval_s, TrendPanel("Delay spread", spread, delay_spread_of, interval_s)
        )
        frequency = Axis.with_prefix("Frequency offset", "Hz", rate_hz / 2000, rate_hz / 2)
        self.response = ResponsePanel(delay)
        self.frequency = CurvePanel("Frequency response", frequency, GAIN, style.NOW)
        self.waterfall = MapPanel("Waterfall", delay, Axis("Time", "s", feed.row_s), GAIN)
        self.scattering = MapPanel("Delay and Doppler", delay, _DOPPLER, POWER)
        self.rows = [
            [self.response, self.frequency, self.level],
            [self.waterfall, self.scattering, self.spread],
        ]
        self.column_widths = (13, 11, 7)
        self.zoom_together = (self.response, self.waterfall, self.scattering)
        self._levels: Range | None = None

    def draw_averages(self, frame: Frame, curves: LinkCurves) -> None:
        if not (link := curves.link):
            self.response.clear_averages()
            self.scattering.withhold(_why_no_averages(frame, curves))
            return
        self.response.draw_averages(*curves.averaged(link), link.profile)
        if isinstance(scattering := curves.scattering(link), str):
            self.scattering.withhold(scattering)
        else:
            self.scattering.draw(curves.delays_s, scattering, _DOPPLER_LEVELS)

    def _tap_range(self, curves: LinkCurves, now_db: Array) -> Range:
        if curves.link:
            profile, slack_db = curves.link.profile, _LEVEL_SLACK_DB
            top_db = to_db(max(profile.power.max(), profile.path_powers.max())) + _HEADROOM_DB
            bottom_db = (
                to_db(min(ProfileCurve.of(profile).floor, profile.threshold)) - _UNDER_FLOOR_DB
            )
        else:
            top_db, slack_db = np.nanmax(now_db) + _HEADROOM_DB, _HEADROOM_DB
            bottom_db = top_db - _FIRST_SPAN_DB
        wanted = max(bottom_db, top_db - _WIDEST_SPAN_DB), top_db
        self._levels = steady(self._levels, wanted, slack_db)
        return self._levels

    def draw_latest(self, frame: Frame, curves: LinkCurves) -> None:
        if not frame.rows or not curves.knows_its_taps:
            reason = _why_no_averages(frame, curves)
            self.response.now.clear()
            self.response.say(reason)
            self.waterfall.withhold(reason)
            self.frequency.withhold(reason)
            return
        waterfall = curves.waterfall(frame.rows)
        delays_s, now_db = curves.now(frame.rows[-1])
        low_db, high_db = self._tap_range(curves, now_db)
        self.response.say("")
        self.response.draw_now(delays_s, now_db, (low_db, high_db))
        colours = low_db + _UNDER_FLOOR_DB, high_db - _HEADROOM_DB / 2
        self.waterfall.draw(curves.delays_s, waterfall, colours)
        if curves.is_silent or frame.is_too_weak:
            self.frequency.withhold(_NO_PROBE)
        else:
            gains_db = curves.frequency_response_db(frame.rows[-1])
            self.frequency.draw(curves.frequencies_hz, gains_db, self._gain_range(curves, gains_db))


class ToneLayout(Layout):
    def __init__(self, feed: Feed, interval_s: float) -> None:
        spread = Axis("RMS spread", "Hz", 0.1)
        super().__init__(
            interval_s, TrendPanel("Doppler spread", spread, doppler_spread_of, interval_s)
        )
        self.fading = CurvePanel("Fading", Axis("Time", "s", feed.row_s), GAIN, style.NOW)
        doppler = _DOPPLER._replace(resolution=1 / interval_s)
        self.spectrum = CurvePanel("Doppler spectrum", doppler, POWER, style.AVERAGED)
        self.rows = [[self.fading, self.level], [self.spectrum, self.spread]]
        self.column_widths = (2, 1)

    def draw_averages(self, frame: Frame, curves: LinkCurves) -> None:
        spectrum = tone_spectrum(curves.link) if curves.link else _why_no_averages(frame, curves)
        if isinstance(spectrum, str):
            self.spectrum.withhold(spectrum)
        else:
            self.spectrum.draw(*spectrum, (_DOPPLER_LEVELS[0], _LEVEL_SLACK_DB))

    def draw_latest(self, frame: Frame, curves: LinkCurves) -> None:
        if not frame.rows:
            self.fading.withhold("")
            return
        times_s, levels_db = curves.tone_levels(frame.rows)
        self.fading.draw(times_s, levels_db, self._gain_range(curves, levels_db))
