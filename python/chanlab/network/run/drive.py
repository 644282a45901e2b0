"""The changes that `network` takes."""

from collections.abc import Callable, Mapping
from typing import Any

from ...emulator.drive.drive import Drive, DriveOptions, Settings, Target, settings_of
from ...emulator.link_view import LinkView
from ..air import Air
from ..changes import CHANGE_KEYS
from ..link_entries import NODE_KEYS
from ..state import end_numbers, name_of
from ..status import Progress


class NetworkDrive(Drive):
    address_keys, change_keys = NODE_KEYS, CHANGE_KEYS

    def __init__(self, air: Air, progress: Callable[[], Progress], options: DriveOptions) -> None:
        self._air, self._progress = air, progress
        super().__init__([air.schedule], options)

    def views(self) -> list[LinkView]:
        return self._air.views()

    def targets(self, keys: Mapping[str, Any]) -> list[Target]:
        air = self._air
        return [(air.schedule, air.step_for(air.pairs_in(keys), keys, True))]

    def settings(self, address: Mapping[str, Any]) -> Settings:
        air = self._air
        pair, state = air.pairs_in(address)[0], air.schedule.state
        (sender, receiver), shown = pair, state.shown(pair)
        measured = air.engine.read().levels[end_numbers(air.description, pair)[0]].power or None
        power, noise_db = state.powers[sender], state.noises_db[receiver]
        return settings_of(name_of(pair), air.schedule, shown, power, measured, noise_db)

    def status(self) -> object:
        return self._progress()
