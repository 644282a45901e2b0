"""The command of a sender or a receiver, and the place in it for a file of samples."""

import re
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path

from ...base.errors import refusal
from ...base.notices import Option

_FILE = re.compile(r"\{((sent|received)(?:\.[\w.-]+)?)\}")
_LIKE_A_FILE = re.compile(r"(?:^|=)(\{\w+\.[\w.-]+\})$")
_QUOTED = re.compile(r"""\\.|'[^']*'|"(?:\\.|[^"\\])*\"""", re.DOTALL)
_OF_A_SHELL = re.compile(r"[|&;<>`$]+|^\s*\w+=")


def _words(text: str, option: Option) -> tuple[str, ...]:
    try:
        words = shlex.split(text)
    except ValueError:
        raise refusal("command_unclosed", option=option, text=text) from None
    if not words:
        raise refusal("command_empty", option=option)
    if mark := _OF_A_SHELL.search(_QUOTED.sub("''", text)):
        raise refusal("command_needs_shell", option=option, mark=mark[0].strip())
    return tuple(str(Path.home() / word[2:]) if word.startswith("~/") else word for word in words)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # An argument may be too long for a file's name.
        return False


@dataclass(frozen=True)
class CommandLine:
    words: tuple[str, ...]
    file: str | None  # This is its own file, such as sent.wav. Without one it uses a pipe.

    @classmethod
    def read(cls, text: str, option: Option, stem: str, others: set[str]) -> "CommandLine":
        """`stem` starts the name of its own file, and `others` are files that it may name too."""
        words, named = _words(text, option), _FILE.findall(text)
        own = next((name for name, start in named if start == stem), None)
        strange = [f"{{{name}}}" for name, _ in named if name not in {own, *others}]
        if own is None:  # A slip in its name would else be taken for the wish to use a pipe.
            strange += [found[1] for found in map(_LIKE_A_FILE.search, words) if found]
        if strange:
            raise refusal("command_names_other_file", option=option, file=strange[0], stem=stem)
        return cls(words, own)

    def for_folder(self, folder: Path) -> list[str]:
        return [_FILE.sub(lambda found: str(folder / found[1]), word) for word in self.words]

    def inputs(self) -> list[Path]:
        """Returns the program, and the files that its arguments name, also within a `sh -c`."""
        parts = {part for word in self.words for part in (word, *re.split(r"""[\s='"<]""", word))}
        return sorted(filter(_is_file, {Path(shutil.which(part) or part) for part in parts}))
