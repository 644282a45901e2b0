"""A processor that can be changed and watched while it runs."""

from typing import Any

from ..base.notices import Notice
from ..emulator.drive.drive import Drive
from .processor import Processor


class DrivenProcessor(Processor):
    """It gets its drive with its engines, if the run was asked for one."""

    drive: Drive | None = None

    def answer(self, request: str) -> Any:
        return self.drive.answer(request) if self.drive else super().answer(request)

    def tick_drive(self) -> bool:
        return bool(self.drive and self.drive.tick())

    def alerts(self) -> list[Notice]:
        return self.drive.alerts() if self.drive else []

    def close(self) -> None:
        if self.drive:
            self.drive.close()

    def last_warnings(self) -> list[Notice]:
        return self.drive.last_warnings() if self.drive else []
