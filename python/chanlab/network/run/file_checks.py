"""What can be told of a network's files before any is opened for the run."""

from pathlib import Path

from ...base.errors import InputError, refusal
from ...base.notices import Notice
from ...base.overwriting import refuse_inputs, refuse_to_overwrite
from ...recordings.iq_input import files_of_input
from ...recordings.iq_output import files_written
from ...recordings.standard_streams import is_standard
from ..description import Description
from ..node import End

# A shell may have joined either to a file that the network also names.
_STANDARD = {"sends": Path("/dev/stdin"), "receives": Path("/dev/stdout")}


def is_file(end: End) -> bool:
    return end.is_path and not Path(end.address).is_fifo()


def files_read(network: Description) -> list[Path]:
    """Returns the network's file, its scenario files, and the recordings that are sent."""
    files = list(network.files)
    for end in network.ends("sends").values():
        if is_file(end):
            files += files_of_input(end.address)
        elif is_standard(end.address) and _STANDARD["sends"].is_file():
            files.append(_STANDARD["sends"])
    return files


def _files_held(side: str, end: End) -> list[Path]:
    """Returns the files that no other end may use.

    Any number may read one file, or write to /dev/null.
    """
    if is_standard(end.address):
        return [_STANDARD[side]]
    if not end.is_path or (side == "sends" and is_file(end)) or Path(end.address).is_char_device():
        return []
    return list(files_written(end.address))


def refuse_clashes(network: Description) -> None:
    inputs, users = files_read(network), dict[Path, tuple[str, str]]()
    for side in ("sends", "receives"):
        for name, end in network.ends(side).items():
            try:
                files = _files_held(side, end)
                if side == "receives":
                    check = refuse_inputs if is_standard(end.address) else refuse_to_overwrite
                    check(files, inputs)
                for file in files:
                    key = file.resolve() if file.is_file() or end.is_path else file
                    if (user := users.setdefault(key, (name, side))) != (name, side):
                        raise refusal("end_used_twice", user=user[0], address=end.address)
            except InputError as error:
                raise network.places[name].error(error.notice.about(side)) from None


def missing_inputs(network: Description) -> list[Notice]:
    return [
        network.places[name].told(Notice("input_missing", address=end.address))
        for name, end in network.ends("sends").items()
        if is_file(end) and not any(file.exists() for file in files_of_input(end.address))
    ]
