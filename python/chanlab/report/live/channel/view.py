"""The Channel Panel's widget."""

import math
import time
import traceback
from collections.abc import Sequence
from typing import Any

import numpy as np
from PyQt5 import QtWidgets

from ....base.arrays import SPEED_OF_LIGHT_M_S, to_db
from ....base.errors import InputError
from ....base.notices import FrontEnd, Notice
from ....base.units import printable, quantity
from ....emulator.link_view import ChannelState, LinkView
from ....network.air import Air
from ....scenario.schema import Scenario
from ....scenario.settings import is_frozen
from ...channel.gains import rms_spread_s
from .. import style
from ..messages import Message, Severity
from ..paced_view import PacedView
from ..plot_area import PlotArea
from ..status import decibels, rounded, two_digits
from ..text_bars import ReadoutBar
from .controls import Controls
from .meter import Meter
from .network_map import LinkTable, NodesPanel
from .plots import LevelsPanel, ProfilePanel, ResponseMap, SpectraPanel, TracePanel
from .watch import Choices, InNetwork, Sight, Watch

_FIELDS = {
    "profile": "Profile",
    "max_doppler_hz": "Max Doppler",
    "delay_spread_s": "Delay spread",
    "snr_db": "SNR",
    "gain_db": "Gain",
}
PANEL = FrontEnd(_FIELDS, " ", _FIELDS)
_READOUTS = (
    *("Channel", "Time", "Input", "Output", "Output peak"),
    *("Clipped in", "Clipped out", "Gain now", "Delay spread"),
)
_SPANS_S = (0.01, 0.1, 1, 10, 60, 600)
_BAND_SHARES = (1, 1 / 4, 1 / 16, 1 / 64)
_WAITING_AFTER_S = 1.0  # A stream that has stood this long is said to wait.
_ANSWER_SHOWN_S = 15.0
_NETWORK_SHARE = 28  # percent of the width


def _sentence(notice: Notice) -> str:
    text = printable(notice.worded(PANEL))
    return f"{text[:1].upper()}{text[1:]}."


def _of_full_scale(power: float) -> str:
    if not math.isfinite(power):
        return "not finite"
    return f"{rounded(to_db(power), 0.1)} dBFS" if power else "silent"


def _chooser(tip: str, items: dict[str, Any]) -> QtWidgets.QComboBox:
    chooser = QtWidgets.QComboBox()
    chooser.setToolTip(tip)
    chooser.setSizeAdjustPolicy(QtWidgets.QComboBox.AdjustToContents)
    for text, value in items.items():
        chooser.addItem(text, value)
    return chooser


class _Link:
    """All that the panel keeps of one link."""

    def __init__(self, view: LinkView, place: InNetwork) -> None:
        self.view, self.watch = view, Watch(view, place)
        self.into, self.out = Meter(view.sample_rate_hz), Meter(view.sample_rate_hz)

    def take_levels(self) -> None:
        for meter, levels in zip((self.into, self.out), self.view.levels(), strict=True):
            meter.take(levels)


def _links_of(views: Sequence[LinkView], air: Air | None) -> list[_Link]:
    if air is None:
        return [_Link(view, InNetwork()) for view in views]
    links = []
    for view, link in zip(views, air.links.values(), strict=True):
        speed_m_s = link.course.top_speed_m_s if link.course else 0
        motion_hz = speed_m_s / SPEED_OF_LIGHT_M_S * (link.scenario.carrier_hz or 0)
        links.append(_Link(view, InNetwork(motion_hz, link.course is not None, link.is_transposed)))
    return links


class ChannelPanel(PacedView):
    """For a network, the views are those of `air.links`, in their order."""

    most_drawing_share = 0.06  # Qt's own work, which is not counted, keeps the whole under a tenth.
    longest_frame_s = 5.0

    def __init__(self, views: Sequence[LinkView], air: Air | None = None) -> None:
        super().__init__()
        self._links = _links_of(views, air)
        self._sight: Sight | None = None
        self._sample, self._moved_at_s = 0, -math.inf
        self._answers: list[Message] = []
        self._answers_until_s = -math.inf
        self._remarked: tuple[Scenario, list[Message]] | None = None

        self._readouts, self.controls = (
            ReadoutBar(_READOUTS),
            Controls(is_in_network=air is not None),
        )
        self.controls.asked.connect(self._change)
        self.profile, self.spectra, self.levels = ProfilePanel(), SpectraPanel(), LevelsPanel()
        self.trace, self.response = TracePanel(), ResponseMap()
        rows = (self.profile, self.spectra, self.levels), (self.response, self.trace)
        areas = [PlotArea(rows, (6, 5, 5))]
        names = [printable(view.name) for view in views]
        self._link = _chooser("The link to show and to change", dict.fromkeys(names))
        middle = QtWidgets.QHBoxLayout()
        self.map: NodesPanel | None = None
        self.table: LinkTable | None = None
        if air:
            self.map, self.table = NodesPanel(air), LinkTable(air, names)
            self.table.currentCellChanged.connect(self._choose_row)
            areas.append(PlotArea([[self.map]], (1,)))
            middle.addLayout(side := QtWidgets.QVBoxLayout(), _NETWORK_SHARE)
            for part in (areas[1], self.table):
                part.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Ignored)
                side.addWidget(part, 1)
        middle.addWidget(areas[0], 100 - _NETWORK_SHARE)
        self._column.addWidget(self._readouts)
        self._column.addWidget(self.controls)
        self._column.addWidget(self._messages)
        self._column.addLayout(middle, 1)
        self._column.addLayout(self._choosers(views[0].sample_rate_hz))
        self._link.setHidden(len(views) == 1 or air is not None)
        self.setMinimumSize(48 * style.line_height(), 30 * style.line_height())
        self._list_ports()
        self._start(*areas)

    def _choosers(self, rate_hz: float) -> QtWidgets.QHBoxLayout:
        spans = {f"Time: {quantity(each, 's')}": each for each in _SPANS_S}
        bands = {f"Band: {quantity(rate_hz * x, 'Hz', 4)}": rate_hz * x for x in _BAND_SHARES}
        self._ports = _chooser("The antennas to show", {})
        self._path = _chooser("The path whose own Doppler spectrum is shown", {})
        self._path.setEnabled(False)
        self._span = _chooser("How much time the fading shows", {"Time: auto": None, **spans})
        self._band = _chooser("The band of the frequency response", {"Band: auto": None, **bands})
        self._link.currentIndexChanged.connect(self._choose_link)
        choosers = self._ports, self._path, self._span, self._band
        for chooser in choosers:
            chooser.activated.connect(self._choose_anew)
        return self._bottom_row(self._link, *choosers)

    @property
    def _chosen(self) -> _Link:
        return self._links[self._link.currentIndex()]

    def _list_ports(self) -> None:
        outputs, inputs = self._chosen.watch.ports()
        self._ports.clear()
        for taken, sent in np.ndindex(outputs, inputs):
            self._ports.addItem(f"Tx {sent} to Rx {taken}", (sent, taken))
        self._ports.setHidden(self._ports.count() == 1)

    def _choose_row(self, row: int) -> None:
        self._link.setCurrentIndex(row)

    def _choose_link(self) -> None:
        self._list_ports()
        self._answers_until_s = -math.inf
        self._choose_anew()

    def _choose_anew(self) -> None:
        self._sight = None
        self._reset_zoom()
        self.refresh()

    def _change(self, keys: dict[str, Any] | InputError) -> None:
        try:
            if isinstance(keys, InputError):
                raise keys
            warnings = self._chosen.view.change(keys)
            self._answers = [Message(_sentence(each), Severity.WARNING) for each in warnings]
        except InputError as error:
            text = f"Nothing was changed: {printable(error.notice.worded(PANEL))}."
            self._answers = [Message(text, Severity.FAULT)]
        self._answers_until_s = time.monotonic() + _ANSWER_SHOWN_S
        self.controls.follow(self._chosen.view.state())
        self._show_messages()

    def _next_frame(self) -> None:
        """Qt ends the process at an exception in a slot, and the stream must outlive its panel."""
        try:
            super()._next_frame()
        except Exception as error:
            traceback.print_exc()
            self._timer.stop()
            text = f"The panel has stopped, and the stream goes on: {printable(str(error))}."
            self._messages.say([Message(text, Severity.FAULT)])

    def refresh(self) -> None:
        link = self._chosen
        state = link.view.state()
        # A network's other links are read when they are chosen, since there may be hundreds.
        for each in [link] if self.table else self._links:
            each.take_levels()
        if (sample := link.view.now()) != self._sample:
            self._sample, self._moved_at_s = sample, time.monotonic()
        choices = Choices(*(each.currentData() for each in (self._ports, self._span, self._band)))
        if (sight := link.watch.look(choices)) and sight is not self._sight:
            self._sight = sight
            self._draw(sight, link)
        if self.map and self.table:
            self.map.draw(sample / link.view.sample_rate_hz, self._link.currentIndex())
            self.table.refresh()
        self.controls.follow(state)
        self._show_readouts(state, link)
        self._show_messages()
        self._read_pointer()

    def _draw(self, sight: Sight, link: _Link) -> None:
        names = [f"Path {number}" for number in sight.paths.numbers]
        if names != [self._path.itemText(index) for index in range(self._path.count())]:
            chosen = self._path.currentText()
            self._path.clear()
            self._path.addItems(names)
            if (index := self._path.findText(chosen)) < 0 and names:
                index = int(sight.paths.powers.argmax())
            self._path.setCurrentIndex(index)
        self._path.setEnabled(len(names) > 1)
        self.profile.draw(sight.paths, sight.spectra)
        self.spectra.draw(sight, self._path.currentIndex())
        self.trace.draw(sight.fading)
        self.response.draw_fading(sight.fading, link.view.sample_rate_hz)
        self.levels.draw(link.into, link.out)

    def _state_text(self, state: ChannelState) -> tuple[str, str]:
        if time.monotonic() > self._moved_at_s + _WAITING_AFTER_S:
            return "Waiting", style.QUIET_TEXT
        if state.is_bypassed:
            return "Bypassed", style.WARNING
        return ("Frozen", style.WARNING) if state.is_frozen else ("Running", style.GOOD)

    def _show_readouts(self, state: ChannelState, link: _Link) -> None:
        shown = dict.fromkeys(_READOUTS, ("–", style.TEXT))
        shown["Channel"] = self._state_text(state)
        shown["Time"] = f"{self._sample / link.view.sample_rate_hz:,.1f} s", style.TEXT
        for name, end, meter in (("Input", "in", link.into), ("Output", "out", link.out)):
            if reading := meter.reading():
                colour = style.FAULT if meter.is_clipping else style.TEXT
                shown[name] = _of_full_scale(reading[0]), style.TEXT
                shown[f"{name} peak"] = _of_full_scale(reading[1]), colour
                shown[f"Clipped {end}"] = f"{meter.clipped_values:,}", colour
        if (sight := self._sight) and sight.paths.powers.any():
            shown["Gain now"] = decibels(to_db(sight.paths.powers.sum())), style.TEXT
            if sight.spectra:
                spread_s = rms_spread_s(sight.paths.delays_s, sight.spectra.powers.sum(axis=0))
                shown["Delay spread"] = two_digits(round(spread_s, 13), "s"), style.TEXT
        for name in _READOUTS:
            self._readouts.say(name, *shown[name])

    def _remarks(self) -> list[Message]:
        scenario = self._chosen.view.state().scenario
        if self._remarked is None or self._remarked[0] != scenario:
            notices = [Notice("frozen_channel")] if is_frozen(scenario) else []
            self._remarked = scenario, [Message(_sentence(x), Severity.WARNING) for x in notices]
        return self._remarked[1]

    def _show_messages(self) -> None:
        messages = self._saving_messages()
        if time.monotonic() < self._answers_until_s:
            messages += self._answers
        if not self._sample:
            messages.append(Message("Waiting for the first samples."))
        self._messages.say(list(dict.fromkeys(messages + self._remarks())))

    def _picture_title(self) -> str:
        choosers = self._link, self._ports
        return ", ".join(each.currentText() for each in choosers if each.count() > 1)
