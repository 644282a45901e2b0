"""What the command says to someone who does not know it yet, or who slips."""

import shlex

import pytest
from gnuradio.chanlab import cli
from gnuradio.chanlab.base.forms import Choice
from gnuradio.chanlab.cli.commands import COMMANDS

from helpers import ROOT, run_python


def parsers():
    return next(each for each in cli._parser()._actions if each.choices).choices


def examples_in(text):
    """Reads them as a shell would, up to any redirection."""
    lines = (line.strip() for line in text.replace("\\\n", "").splitlines())
    return [shlex.split(line.partition(" >")[0])[1:] for line in lines if line[:8] == "chanlab "]


@pytest.mark.parametrize("words", [[], ["--help"], ["-h"], ["help"]])
def test_the_overview_has_an_example_of_each_command(command, monkeypatch, words):
    monkeypatch.setenv("COLUMNS", "80")
    assert command(*words) == 0
    assert [example[0] for example in examples_in(command.out)] == list(COMMANDS)
    assert max(map(len, command.out.splitlines())) <= 80


def test_every_module_with_arguments_is_a_listed_command():
    files = (ROOT / "python/chanlab/cli").glob("*.py")
    assert {file.stem for file in files if "def add_arguments" in file.read_text()} == set(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_examples_in_the_help_parse(command, name):
    assert command(name, "--help") == 0
    examples = examples_in(command.out.partition("\nexamples:\n")[2])
    assert len(examples) == len(COMMANDS[name].examples) > 0
    for words in examples:
        assert cli._parser(words).parse_args(words).run.__module__.endswith(name)


def test_the_overview_loads_no_command_and_a_command_only_itself():
    code = """
import contextlib, io, sys
from gnuradio.chanlab import cli
for words in [], ["emulat"], ["budget", "--help"]:
    with contextlib.suppress(SystemExit), contextlib.redirect_stdout(io.StringIO()):
        cli.main(words)
    print([name for name in cli.COMMANDS if f"{cli.__name__}.{name}" in sys.modules])
"""
    printed = [line for line in run_python(code).splitlines() if line.startswith("[")]
    assert printed == ["[]", "[]", "['budget']"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("emulat", "unknown command 'emulat' (did you mean emulate?)"),
        ("analyse room", "did you mean analyze?"),
        ("help suond", "did you mean sound?"),
        ("xyz", "unknown command 'xyz'; "),
        ("--verison", "did you mean --version?"),
        ("--json profiles", "'--json'; a command comes before its flags"),
        ("emulate a b --profil EVA", "unknown flag '--profil' (did you mean --profile?)"),
        ("bench --dopler=5", "unknown flag '--dopler' (did you mean --doppler?)"),
        ("bench --freq 1G", "did you mean --frequency?"),
        ("bench --carier 1G", "'--carier'; "),
        ("bench --carrier 1G", "did you mean --frequency?"),
        ("bench --samp-rate 1M", "did you mean --rate?"),
        ("bench -rate 1M", "did you mean --rate?"),
        ("bench --max_doppler_hz 5", "did you mean --doppler?"),
        ("bench --workers 2", "did you mean --threads?"),
        ("bench --rate 10 MHz", "as in 10MHz"),
        ("bench EVA", "'EVA' belongs to no flag"),
        ("export", "usage: chanlab export OUT --duration S (--profile NAME | --scenario FILE)"),
        ("probe x --code gol", "unknown --code 'gol' (did you mean gold?)"),
    ],
)
def test_a_slip_gets_a_short_answer(command, line, message):
    assert command(*line.split()) == 2
    assert message in command.err and command.err.count("\n") <= 2


def test_every_bad_choice_names_its_flag(command):
    tried = 0
    for name, parser in parsers().items():
        for action in parser._actions:
            if isinstance(getattr(action.type, "form", None), Choice):
                assert command(name, *action.option_strings[:1], "qqq") == 2
                assert (
                    f"unknown {(action.option_strings or [action.metavar])[0]} 'qqq'" in command.err
                )
                tried += 1
    assert tried >= 10


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        *((each, "ci16 for I and Q, or ri16 for real") for each in ("int16", "s16le", "short")),
        *((each, "cf32 for I and Q, or rf32 for real") for each in ("float32", "float", "f32")),
        ("uint8", "cu8 for I and Q, or ru8 for real"),
        ("int16_t", "ci16 for I and Q"),
        ("pcm_s16be", "ci16_be for I and Q"),
        ("double", "cf64 for I and Q"),
        ("np.complex64", "did you mean cf32?"),
        ("gr_complex", "did you mean cf32?"),
        ("complex128", "did you mean cf64?"),
        ("cint16", "did you mean ci16?"),
        ("iq_int8", "did you mean ci8?"),
        ("real-float", "did you mean rf32?"),
        ("cf23", "did you mean cf32?"),
        *((each, f"'{each}'; use one of") for each in ("cf16", "sc12", "int64", "wide")),
        ("wav", "a kind of file"),
    ],
)
def test_a_sample_format_is_guessed_by_its_meaning(command, tmp_path, typed, message):
    (tmp_path / "in.bin").write_bytes(bytes(64))
    assert command("sound", "in.bin", "--rate", "1M", "--degree", 5, "--format", typed) == 2
    assert message in command.err
