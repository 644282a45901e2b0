"""Divides the recordings of a campaign into groups, such as those with a line of sight."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..base.errors import refusal
from .route.positions import Positions

BY_FOLDER = "folder"
NO_GROUPS = "none"
_TOP_FOLDER = "top folder"


class Groups(NamedTuple):
    source: str | None  # This is the name of a column, or BY_FOLDER.
    by_file: Mapping[str, str]


def _divides(by_file: Mapping[str, str]) -> bool:
    """Labels that only name each recording, or that all share, make no groups."""
    return sum(count > 1 for count in Counter(by_file.values()).values()) > 1


def find_groups(names: Sequence[str], positions: Positions, wanted: str | None) -> Groups:
    """Unless the user has chosen, a column of the table goes before the subfolders."""
    folders = {name: name.partition("/")[0] if "/" in name else _TOP_FOLDER for name in names}
    by_column, by_folder = (
        Groups(positions.group_column, positions.groups),
        Groups(BY_FOLDER, folders),
    )
    if wanted is None:
        found = [each for each in (by_column, by_folder) if _divides(each.by_file)]
        return found[0] if found else Groups(None, {})
    if wanted == NO_GROUPS:
        return Groups(None, {})
    if wanted == BY_FOLDER:
        return by_folder
    if positions.group_column is None:
        raise refusal("groups_need_table", wanted=wanted)
    return by_column
