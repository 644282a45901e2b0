"""What a command prints while a session runs."""

from collections.abc import Sequence

from ...base.notices import Notice
from ...stream.processor import Listener
from ..flags import COMMAND
from ..printing import print_note, print_warnings_early


class CommandListener(Listener):
    front_end = COMMAND

    def warn(self, warnings: Sequence[Notice]) -> None:
        print_warnings_early(warnings)

    def note(self, notice: Notice) -> None:
        print_note(notice)
