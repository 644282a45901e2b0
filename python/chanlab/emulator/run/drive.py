"""The changes that `emulate` takes, for one direction or both."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

from ...base.errors import refusal
from ...base.records import choice
from ..drive.changes import CHANNEL_KEYS
from ..drive.controller import Controller
from ..drive.drive import Drive, DriveOptions, Settings, Target, settings_of
from ..link_view import LinkView

DIRECTIONS = ("forward", "reverse")


class ChannelDrive(Drive):
    address_keys, change_keys = ("direction",), CHANNEL_KEYS

    def __init__(
        self,
        controllers: list[Controller],
        signal_powers: list[Callable[[], float | None]],
        options: DriveOptions,
    ) -> None:
        self._controllers = dict(zip(DIRECTIONS, controllers, strict=False))
        self._signal_powers = dict(zip(DIRECTIONS, signal_powers, strict=False))
        super().__init__([each.schedule for each in controllers], options)

    def _directions(self, keys: Mapping[str, Any]) -> list[str]:
        direction = choice((*DIRECTIONS, "both"))(keys.get("direction", "both"), "direction")
        if direction == "both":
            return list(self._controllers)
        if direction not in self._controllers:
            raise refusal("no_reverse_direction")
        return [direction]

    def views(self) -> list[LinkView]:
        return [controller.view() for controller in self._controllers.values()]

    def targets(self, keys: Mapping[str, Any]) -> list[Target]:
        chosen = [self._controllers[way] for way in self._directions(keys)]
        return [(each.schedule, functools.partial(each.step, keys, True)) for each in chosen]

    def settings(self, address: Mapping[str, Any]) -> Settings:
        way = self._directions(address)[0]
        schedule = self._controllers[way].schedule
        state = schedule.state
        return settings_of(
            way, schedule, state.shown(), state.power, self._signal_powers[way](), state.noise_db
        )
