"""The Channel Panel's controls. They ask for changes, and show only what the channel then has."""

import math
import re
from collections.abc import Callable
from typing import Any

from PyQt5 import QtCore, QtWidgets

from ....base.errors import InputError, refusal
from ....base.units import quantity
from ....emulator.link_view import ChannelState
from ....scenario.overrides import given_doppler_hz, highest_doppler_hz
from ....scenario.profile_list import profiles
from ....scenario.schema import Scenario
from ....scenario.settings import delays_and_powers, stage_settings
from ....scenario.sources.keys import source_key
from ...channel.gains import rms_spread_s
from .. import style
from ..text_bars import Caption

_PREFIXES = {"": 0, "M": 6, "k": 3, "m": -3, "u": -6, "µ": -6, "μ": -6, "n": -9, "p": -12}
_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)"
_NOTHING = ("", "off", "none", "own")
_LADDER = (1, 2, 5)
_FIRST_SNR_DB = 30.0  # The first step from no noise at all goes here.


def typed_value(text: str, unit: str, name: str) -> float | None:
    """Reads `300 ns` or `1.5k`. A number alone is in `unit`, and an empty field is None."""
    text = text.strip().replace("−", "-")
    if text.lower() in _NOTHING:
        return None
    prefixes = "" if unit == "dB" else "|".join(_PREFIXES)
    if not (parts := re.fullmatch(f"{_NUMBER} *({prefixes})(?i:{unit})?", text)):
        example = {"dB": "-3.5", "Hz": "70 or 1.5 kHz", "s": "300 ns or 2 ms"}[unit]
        raise refusal("not_a_number_in_field", name=name, text=text, example=example)
    return float(f"{float(parts[1]) * 10.0 ** _PREFIXES[parts[2]]:.12g}")


def stepped(value: float, steps: int) -> float:
    """Moves along 1, 2, 5, 10 and so on. From between two of those, a step goes to the nearer."""
    decade = math.floor(math.log10(value))
    reach = range(decade - abs(steps) - 1, decade + abs(steps) + 2)
    rungs = [float(f"{digit}e{power}") for power in reach for digit in _LADDER]
    if steps > 0:
        return [each for each in rungs if each > value * (1 + 1e-9)][steps - 1]
    return [each for each in rungs if each < value * (1 - 1e-9)][steps]


class NumberField(QtWidgets.QAbstractSpinBox):
    """A number that may be absent, when its field tells what holds instead."""

    def __init__(self, name: str, unit: str, ask: Callable[[Any], None], widest: str) -> None:
        super().__init__()
        self.name, self._unit, self._ask = name, unit, ask
        self._value: float | None = None
        self._start = 1.0  # A step from no value starts here.
        self.setMinimumWidth(style.text_width(widest) + 2 * style.line_height())
        self._typed: str | None = None
        self.lineEdit().textEdited.connect(self._note_typing)
        self.editingFinished.connect(self._take_text)

    def _text_of(self, value: float | None) -> str:
        if value is None:
            return ""
        return (
            f"{round(value, 2) + 0.0:g} dB"
            if self._unit == "dB"
            else quantity(value, self._unit, 4)
        )

    def show_value(self, value: float | None, instead: str = "", start: float = 1.0) -> None:
        self._value, self._start = value, start
        self.lineEdit().setPlaceholderText(instead)
        if self._typed is None:  # What is being typed stays.
            self.lineEdit().setText(self._text_of(value))

    def _note_typing(self, text: str) -> None:
        self._typed = text

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == QtCore.Qt.Key.Key_Escape:
            self._typed = None
            self._take_text()
        else:
            super().keyPressEvent(event)

    def _take_text(self) -> None:
        text, self._typed = self._typed, None
        self.lineEdit().setText(self._text_of(self._value))
        if text is not None:
            try:
                self._ask(typed_value(text, self._unit, self.name))
            except InputError as error:
                self._ask(error)

    def stepEnabled(self) -> Any:
        return self.StepUpEnabled | self.StepDownEnabled

    def stepBy(self, steps: int) -> None:
        self._take_text()
        if not steps:
            return
        if self._unit == "dB":
            self._ask(self._start if self._value is None else self._value + steps)
        elif now := self._start if self._value is None else self._value:
            self._ask(stepped(now, steps))
        elif steps > 0 and self._unit == "Hz":
            self._ask(1.0)


class _ProfileList(QtWidgets.QComboBox):
    """Its first row names paths that are no profile's, and cannot be chosen."""

    def __init__(self) -> None:
        super().__init__()
        self.addItems(["", *profiles()])
        self.model().item(0).setEnabled(False)
        self.setMinimumWidth(style.text_width("CCIR_poor") + 2 * style.line_height())
        self.setMaxVisibleItems(20)
        self.setStyleSheet("combobox-popup: 0")  # A list of them all would pass the screen.

    def show_source(self, scenario: Scenario) -> None:
        key = source_key(scenario) or "timeline"
        self.setItemText(0, "Own paths" if key == "paths" else key.replace("_", " ").capitalize())
        self.view().setRowHidden(0, bool(scenario.profile))
        self.setCurrentIndex(self.findText(scenario.profile) if scenario.profile else 0)

    def wheelEvent(self, event: Any) -> None:
        """A turn of the wheel on the way to a plot must not replace the user's own paths."""
        event.ignore()


class Controls(QtWidgets.QWidget):
    asked = QtCore.pyqtSignal(object)  # It carries the keys of a change, or an InputError.

    def __init__(self, is_in_network: bool) -> None:
        super().__init__()
        self._scenario: Scenario | None = None
        self.profile = _ProfileList()
        self.profile.textActivated.connect(self._asking("profile"))
        self.doppler = self._field("Max Doppler", "Hz", "max_doppler_hz", "own 888 Hz")
        self.spread = self._field("Delay spread", "s", "delay_spread_s", "own 888 ns")
        self.snr = self._field("SNR", "dB", "snr_db", "no noise")
        self.gain = self._field("Gain", "dB", "gain_db", "-100 dB")
        self.bypass = self._switch(
            "Bypass", "bypass", "Leave out the paths, the noise and the faults."
        )
        self.freeze = self._switch("Freeze", "freeze", "Hold the fading where it is.")
        self.rewind = QtWidgets.QPushButton("Rewind")
        self.rewind.setToolTip("Start the fading again from its beginning.")
        self.rewind.clicked.connect(lambda: self.asked.emit({"rewind": True}))
        self.doppler.setToolTip("Empty it for the profile's own.")
        self.spread.setToolTip("The RMS delay spread, such as 300 ns. Empty it for the paths' own.")
        whose = "It sets the noise of this link's receiver. " if is_in_network else ""
        self.snr.setToolTip(f"{whose}Empty it for no noise.")
        self._lay_out([self.doppler, self.spread, self.snr, self.gain])

    def _asking(self, key: str) -> Callable[[Any], None]:
        def ask(value: Any) -> None:
            if key == "gain_db" and value is None:
                value = 0.0
            self.asked.emit(value if isinstance(value, InputError) else {key: value})

        return ask

    def _field(self, name: str, unit: str, key: str, widest: str) -> NumberField:
        return NumberField(name, unit, self._asking(key), widest)

    def _switch(self, name: str, key: str, tip: str) -> QtWidgets.QPushButton:
        button = QtWidgets.QPushButton(name)
        button.setCheckable(True)
        button.setToolTip(tip)
        button.setStyleSheet(f"QPushButton:checked {{ background: {style.WARNING}; color: black }}")
        button.clicked.connect(self._asking(key))
        return button

    def _lay_out(self, fields: list[NumberField]) -> None:
        grid = QtWidgets.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        named = [("Profile", self.profile), *((field.name, field) for field in fields)]
        buttons = [("", each) for each in (self.bypass, self.freeze, self.rewind)]
        for column, (name, control) in enumerate([*named, *buttons]):
            control.setFont(style.font())
            if not name:
                control.setMinimumWidth(style.text_width(control.text()) + style.line_height())
            control.setAccessibleName(name or control.text())
            grid.addWidget(Caption(name), 0, column)
            grid.addWidget(control, 1, column)
            grid.setColumnStretch(column, 1 if name else 0)

    def follow(self, state: ChannelState) -> None:
        """Shows what the channel has, whoever changed it, or if a change was refused."""
        self.bypass.setChecked(state.is_bypassed)
        self.freeze.setChecked(state.is_frozen)
        scenario = state.scenario
        chosen = self.profile.currentText() if self.profile.currentIndex() else None
        if scenario != self._scenario or chosen != scenario.profile:
            self.profile.show_source(scenario)
        if scenario != self._scenario:
            self._scenario = scenario
            self._show_numbers(scenario)

    def _show_numbers(self, scenario: Scenario) -> None:
        settings, stages = list(stage_settings(scenario)), scenario.timeline or ()
        is_given = scenario.max_doppler_hz is not None or scenario.speed_m_s is not None
        own_hz = highest_doppler_hz(settings)
        own = f"own {quantity(own_hz, 'Hz')}" if own_hz else "none"
        self.doppler.show_value(given_doppler_hz(scenario) if is_given else None, own, own_hz)
        own_s = rms_spread_s(*delays_and_powers(settings[0].paths))
        is_one = not (stages or scenario.walk or settings[0].hops)
        is_listed = scenario.paths or scenario.profile  # The seed draws any others.
        own = f"own {quantity(own_s, 's')}" if is_one and is_listed else "own"
        self.spread.show_value(scenario.delay_spread_s, own, own_s)
        noise, instead = scenario.noise, "no noise"
        if noise or any(stage.noise for stage in stages):
            instead = "budget" if noise else "by stage"
        self.snr.show_value(noise.snr_db if noise else None, instead, _FIRST_SNR_DB)
        self.gain.show_value(scenario.gain_db)
