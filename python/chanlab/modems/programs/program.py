"""One run of a modem that is a pair of programs: send, pass the channel, receive and count."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...base.errors import InputError, RunError, refusal
from ...base.notices import Notice, Option
from ...emulator.audio import needed_headroom_db
from ...emulator.run.emulate import DirectionOptions, EmulationResult, Ends, emulate
from ...recordings.iq_input import open_recording, sample_rate_of
from ...recordings.iq_output import names_its_type, names_real_samples, output_type
from ...recordings.recording import Recording
from ...runtime.workspace import Printed, Workspace, workspace
from ...scenario.schema import KEYED, Scenario
from ...stream.options import LiveOptions, Tuning
from ...stream.processor import Listener
from ...tables.signatures import Kind, kind_of, start_of
from .command_lines import CommandLine

_SENDERS_PIPE = "the sender's output"  # Messages name its file, so the name is for them.
_SETS_ITS_OWN_TYPE = (".npy", ".sdriq")
# A point tells its headroom and its clipping over all of its runs.
_LEFT_OUT = {"output_lowered", "output_clipped", "marks_left_out"}


def _pattern(text: str) -> re.Pattern[str]:
    try:
        pattern = re.compile(text, re.MULTILINE)
    except re.error as error:
        raise refusal("bad_count_pattern", text=text, error=error) from None
    if pattern.groups > 1:
        raise refusal("count_has_groups", groups=pattern.groups)
    return pattern


@dataclass(frozen=True)
class Program:
    """A sender and a receiver, and how to read what they give."""

    send: CommandLine
    receive: CommandLine
    count: str  # This is a regular expression.
    packets: int  # The sender sends so many in a run.
    directory: str
    sample_rate_hz: float | None = None
    sample_format: str | None = None
    headroom_db: float | None = None

    @staticmethod
    def commands(send: str, receive: str) -> tuple[CommandLine, CommandLine]:
        sender = CommandLine.read(send, Option("send"), "sent", set())
        sent = {sender.file} if sender.file else set()
        return sender, CommandLine.read(receive, Option("receive"), "received", sent)

    def __post_init__(self) -> None:
        _pattern(self.count)

    @property
    def name(self) -> str:
        """The receiver's command, without its folders and its file of samples."""
        words = [word for word in self.receive.words if word != f"{{{self.receive.file}}}"]
        return " ".join(word if " " in word else Path(word).name for word in words)

    def inputs(self) -> list[Path]:
        return self.send.inputs() + self.receive.inputs()

    @property
    def counts_matches(self) -> bool:
        """Tells whether each match is a packet. Otherwise the last match holds their number."""
        return not _pattern(self.count).groups

    def packets_in(self, printed: Printed) -> int:
        found = _pattern(self.count).findall(printed.text)
        if self.counts_matches:
            count = len(found)
        elif not found:
            raise self.count_not_found(printed)
        elif re.fullmatch(r"\s*[0-9]{1,18}\s*", found[-1]):
            count = int(found[-1])
        else:
            raise RunError(Notice("count_not_whole", text=found[-1], said=printed.last_words()))
        if count > self.packets:
            said = printed.last_words()
            raise RunError(Notice("count_too_high", count=count, packets=self.packets, said=said))
        return count

    def count_not_found(self, printed: Printed) -> RunError:
        return RunError(Notice("count_not_found", pattern=self.count, said=printed.last_words()))


@dataclass(frozen=True)
class Run:
    program: Program
    scenario: Scenario
    seed: int
    timeout_s: float


@dataclass(frozen=True)
class Reception:
    printed: Printed
    emulation: EmulationResult
    warnings: list[Notice]


def _send(run: Run, place: Workspace) -> Recording:
    program, command = run.program, run.program.send
    file = place.folder / (command.file or _SENDERS_PIPE)
    printed = place.run(
        command.for_folder(place.folder),
        directory=program.directory,
        timeout_s=run.timeout_s,
        output_file=None if command.file else file,
    )
    if not any(each.stat().st_size for each in place.folder.iterdir()):
        where = f"{{{command.file}}}" if command.file else Notice("to_standard_output")
        raise RunError(Notice("nothing_sent", where=where, said=printed.last_words()))
    return open_recording(file, program.sample_format, takes_audio=True)


def _ends(program: Program, sent: Recording, folder: Path) -> Ends:
    """The receiver gets the sender's type of samples, unless its file's name tells another."""
    is_piped_wav = not program.send.file and kind_of(start_of(sent.files[0])) == Kind.WAV
    name = program.receive.file or ("received.wav" if is_piped_wav else "received")
    if not sent.sample_type.is_complex and (names_real_samples(name) or not program.receive.file):
        sent.is_audio = True
    is_free = not names_its_type(name) and not name.lower().endswith(_SETS_ITS_OWN_TYPE)
    keeps_type = is_free and sent.sample_type.is_complex
    out_format = sent.sample_type.writable_name if keeps_type else None
    return Ends(sent, str(folder / name), None, out_format)


def _headroom_db(
    run: Run, scenario: Scenario, ends: Ends, sent: Recording, rate_hz: float
) -> float | None:
    """Gives complex integers the room that `emulate` by itself gives only to audio."""
    if run.program.headroom_db is not None or sent.is_audio:
        return run.program.headroom_db
    if not output_type(ends.output, ends.out_format, False).is_integer:
        return None
    levels = ends.levels(scenario, rate_hz, run.seed)
    peak = max(float(np.abs(chunk.samples).sum(axis=0).max()) for chunk in sent.chunks())
    return needed_headroom_db(levels.scenario, levels.spec(run.seed), rate_hz, peak)


def _pass_the_channel(run: Run, sent: Recording, ends: Ends) -> EmulationResult:
    scenario, rate_hz = run.scenario, sample_rate_of(sent, run.program.sample_rate_hz)
    if not run.program.send.file and scenario.signal_power is None:
        scenario = scenario.replace(signal_power=KEYED)  # as for any pipe
    asked = DirectionOptions(ends, scenario, _headroom_db(run, scenario, ends, sent, rate_hz), ())
    options = LiveOptions(Tuning(), Tuning())
    return emulate(asked, rate_hz, run.seed, options, reverse=None, listener=Listener(), threads=1)


def _without_folder(notice: Notice, folder: Path) -> Notice:
    """The temporary folder is gone by the time that anyone reads the message."""
    prefix = json.dumps(f"{folder}/")[1:-1]
    return Notice.restored(json.loads(json.dumps(notice.stored()).replace(prefix, "")))


def receive(run: Run) -> Reception:
    """Returns what the receiver printed, once the sender's signal had passed the channel."""
    program = run.program
    with workspace() as place:
        try:
            sent = _send(run, place)
            ends = _ends(program, sent, place.folder)
            emulation = _pass_the_channel(run, sent, ends)
        except InputError as error:
            raise InputError(_without_folder(error.notice, place.folder)) from None
        printed = place.run(
            program.receive.for_folder(place.folder),
            directory=program.directory,
            timeout_s=run.timeout_s,
            input_file=None if program.receive.file else Path(ends.output),
        )
    told = [each for each in emulation.warnings if each.code not in _LEFT_OUT]
    return Reception(printed, emulation, [_without_folder(each, place.folder) for each in told])
