"""What `emulate` and `network` have alike: they take requests, keep a log and serve a panel."""

import abc
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from ...base import yaml_text
from ...base.errors import refusal
from ...base.notices import Notice
from ...base.records import flag, known_keys, number
from ...base.results import Omitted
from ...scenario.overrides import given_doppler_hz
from ..link_view import ChannelState, LinkView
from .changes import asks_for_reset, refuse_files
from .log import RunLog
from .schedule import Change, Schedule, Step
from .switches import InputPower

if TYPE_CHECKING:
    from ..._native import Beginning

_LOGGED_PIECE_S = 2  # The engine keeps ten times as much of its levels.
_read_time = number(0, 1e7, "it is in seconds of samples since the start")

Target = tuple[Schedule[Any], Callable[[Any], Step[Any]]]


class Panel(Protocol):
    """A window, which is served in the thread that watches the run."""

    def tick(self) -> bool:
        """Does its periodic work, and returns True to end the run."""

    def close(self) -> None: ...


@dataclass(frozen=True)
class DriveOptions:
    log: Path | None = None
    open_panel: Callable[[list[LinkView]], Panel] | None = None


@dataclass(frozen=True)
class Reply:
    changed: bool
    at_s: Omitted[float]
    late_s: Omitted[float]
    warnings: list[Notice]


@dataclass(frozen=True)
class Settings:
    """One link as it is now, under the keys that change it."""

    link: str
    time_s: float
    waiting_changes: int
    profile: str | None
    paths: list[dict[str, Any]] | None
    normalize: bool
    max_doppler_hz: float | None
    speed_m_s: float | None
    delay_spread_s: float | None
    cross_coupling_db: float | None
    gain_db: float
    snr_db: float | None
    snr_bandwidth_hz: float | None
    noise_db: float | None
    interference: list[dict[str, Any]]
    signal_power: float | None
    bypass: bool
    freeze: bool


def settings_of(
    link: str,
    schedule: Schedule[Any],
    state: ChannelState,
    power: InputPower,
    measured_power: float | None,
    noise_db: float | None,
) -> Settings:
    scenario = state.scenario
    noise, polarization = scenario.noise, scenario.polarization
    is_moved = scenario.max_doppler_hz is not None or scenario.speed_m_s is not None
    return Settings(
        link=link,
        time_s=max(0, schedule.engine.reached) / schedule.rate_hz,
        waiting_changes=schedule.timed_count,
        profile=scenario.profile,
        paths=[path.to_dict() for path in scenario.paths or ()] or None,
        normalize=scenario.normalize,
        max_doppler_hz=given_doppler_hz(scenario) if is_moved else None,
        speed_m_s=scenario.speed_m_s,
        delay_spread_s=scenario.delay_spread_s,
        cross_coupling_db=polarization.cross_coupling_db if polarization else None,
        gain_db=scenario.gain_db,
        snr_db=noise.snr_db if noise else None,
        snr_bandwidth_hz=noise.bandwidth_hz if noise else None,
        noise_db=noise_db,
        interference=[each.to_dict() for each in scenario.interference or ()],
        signal_power=power.given if isinstance(power.given, float) else measured_power,
        bypass=state.is_bypassed,
        freeze=state.is_frozen,
    )


class Drive(abc.ABC):
    """`schedules` has one for each engine."""

    address_keys: tuple[str, ...]  # These say which links a request is for.
    change_keys: tuple[str, ...]

    def __init__(self, schedules: list[Schedule[Any]], options: DriveOptions) -> None:
        self._schedules = schedules
        self._late: list[Notice] = []
        self._log = RunLog(options.log, self.views()) if options.log else None
        self._told: list[Notice] = []
        for schedule in schedules:
            schedule.starts_changed = True
            schedule.listeners.append(self._note_beginning)
        self._panel = options.open_panel(self.views()) if options.open_panel else None

    @abc.abstractmethod
    def views(self) -> list[LinkView]:
        """Returns a new view of each link."""

    @abc.abstractmethod
    def targets(self, keys: Mapping[str, Any]) -> list[Target]:
        """Returns the schedules that a change is for, and what it does to the state of each."""

    @abc.abstractmethod
    def settings(self, address: Mapping[str, Any]) -> Settings:
        """Returns the settings of the first link that the keys name."""

    def status(self) -> object:
        return self.settings({})

    def _note_beginning(
        self, beginning: "Beginning", changes: list[Change[Any]], _state: Any
    ) -> None:
        rate_hz = self._schedules[0].rate_hz
        for change in changes:
            sample = max(0, beginning.sample)
            late = None if change.asked_sample is None else sample - change.asked_sample
            if self._log:
                self._log.note_change(change.step.links, change.keys, sample, late)
            if late and not self._late:  # Each reply and the log tell of the others.
                at_s = (sample - late) / rate_hz
                self._late.append(Notice("change_late", at_s=at_s, late_s=late / rate_hz))

    def _change(self, keys: Mapping[str, Any]) -> Reply:
        """Applies all of it to all of its links, or else nothing."""
        own = {name: value for name, value in keys.items() if name != "at_s"}
        if not own.keys() - set(self.address_keys):
            raise refusal("empty_change", controls=self.change_keys)
        targets = self.targets(own)
        rate_hz, at_s = targets[0][0].rate_hz, keys.get("at_s")
        sample = None if at_s is None else round(_read_time(at_s, "at_s") * rate_hz)
        changes = [schedule.prepare(keys, apply, sample) for schedule, apply in targets]
        for (schedule, _), change in zip(targets, changes, strict=True):
            if sample is None and asks_for_reset(keys):
                schedule.drop_timed()
            schedule.submit(change)
        warnings = list(dict.fromkeys(each for change in changes for each in change.step.warnings))
        # What this change or an earlier one has pushed out is news to the sender too.
        warnings += (dropped := [each for each in self._dropped() if each not in self._told])
        self._told += dropped
        if sample is None:
            return Reply(True, None, None, warnings)
        due = max(change.due_sample for change in changes)
        if late_s := (due - sample) / rate_hz:
            warnings.append(Notice("change_late", at_s=sample / rate_hz, late_s=late_s))
        return Reply(True, due / rate_hz, late_s, warnings)

    def answer(self, request: str) -> object:
        if request.strip().lower() == "status":
            return self.status()
        message = yaml_text.parse_json_or_yaml(request)
        if isinstance(message, Mapping):
            refuse_files(message)
        keys = known_keys(message, (*self.address_keys, *self.change_keys, "at_s", "get"))
        if flag(keys.pop("get", False), "get"):
            return self.settings(known_keys(keys, self.address_keys))
        return self._change(keys)

    def pieces(self, schedule: Schedule[Any], count: int) -> Iterator[slice]:
        """Cuts a pump's samples, so that no change is passed however fast they come."""
        longest = max(1, round(_LOGGED_PIECE_S * schedule.rate_hz)) if self._log else count
        first = 0
        while first < count:
            before = schedule.engine.reached
            end = first + schedule.feed(min(longest, count - first))
            yield slice(first, end)
            first = end
            # A file runs far faster than the watching thread comes by.
            if self._log and schedule.engine.reached // longest != before // longest:
                self._log.write()

    def tick(self) -> bool:
        """Does its periodic work, and returns True to end the run."""
        for schedule in self._schedules:
            schedule.collect()
            schedule.feed()
        if self._log:
            self._log.write()
        return bool(self._panel and self._panel.tick())

    def _dropped(self) -> list[Notice]:
        return [each for schedule in self._schedules for each in schedule.alerts]

    def alerts(self) -> list[Notice]:
        return self._late + self._dropped() + (self._log.alerts if self._log else [])

    def close(self) -> None:
        for schedule in self._schedules:
            schedule.collect()
        if self._panel:
            self._panel.close()
        if self._log:
            self._log.close()

    def last_warnings(self) -> list[Notice]:
        unused = max(schedule.timed_count for schedule in self._schedules)
        return self.alerts() + ([Notice("changes_unused", count=unused)] if unused else [])
