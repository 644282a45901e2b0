"""The list of commands. Each is the module of its name, which the overview need not load."""

from typing import NamedTuple


class Command(NamedTuple):
    summary: str
    examples: tuple[str, ...]  # These follow its name. The overview shows the first.


def _command(summary: str, *examples: str) -> Command:
    return Command(summary, examples)


GROUPS = {
    "Emulate a channel": {
        "emulate": _command(
            "Pass a signal through a fading channel",
            "in.cf32 out.cf32 --rate 10M --profile EVA --doppler 70 --snr 20",
            "in.sigmf-meta out.sigmf-meta --profile TDL-A --delay-spread 300ns --speed 120km/h "
            "--frequency 3.5GHz",
            "zmq:2000 zmq:2001 --rate 1.92M --scenario street.yaml",
            "zmq:2000 zmq:2001 --rate 1.92M --profile EPA --doppler 5 --live --control scpi:5025",
        ),
        "network": _command(
            "Join many radios through one emulated air",
            "cell.yaml --duration 10s",
            "cell.yaml --control zmq:2999 --log cell.csv",
            "cell.yaml --check --plot cell.png",
        ),
        "profiles": _command(
            "List the standard profiles, or show or draw a channel",
            "EVA --doppler 70 --plot eva.png",
            "street.yaml",
            "",
        ),
        "export": _command(
            "Write a channel's gains and delays, for a link simulator",
            "eva.npz --profile EVA --doppler 70 --duration 100ms",
        ),
        "ber": _command(
            "Measure the error rates of a modem, which may be any program",
            "--send 'gen_packets -N 20 -o {sent.wav}' --receive 'atest {received.wav}' "
            r"--count '(\d+) packets decoded' --packets 20 --profile AWGN --snr 4 12",
            "--modulation qpsk --symbol-rate 100k --profile Rayleigh --doppler 100 --ebn0 0:5:20",
        ),
    },
    "Measure a channel": {
        "plan": _command(
            "Choose a probe for a bandwidth, a delay and a speed",
            "--bandwidth 5M --max-delay 5us --speed 100km/h --frequency 2GHz",
        ),
        "probe": _command(
            "Write or transmit a sounding probe",
            "tx.sigmf-meta --degree 9 --sps 2 --rate 10M --duration 100ms",
        ),
        "sound": _command(
            "Measure the channel that a probe has passed through",
            "rx.sigmf-meta --degree 9 --sps 2 --out room",
            "soapy:driver=rtlsdr --rate 2M --frequency 915MHz --degree 9 --sps 2 --live",
        ),
        "campaign": _command(
            "Sound a folder of recordings into one table and one report",
            "site --degree 9 --sps 2 --positions positions.csv --out results",
        ),
    },
    "Analyse and model": {
        "analyze": _command(
            "Give the statistics of a sounding or of another instrument's file",
            "room --report room.html",
            "responses.npy --tap-spacing 1.6ns",
        ),
        "fit": _command("Write a scenario that behaves as a measurement", "room --out room.yaml"),
        "pathloss": _command(
            "Fit a path loss model to a table of losses or levels",
            "losses.csv --frequency 2.4GHz --plot losses.png",
        ),
        "survey": _command("Give building attenuation from a table of CW levels", "survey.csv"),
        "budget": _command(
            "Work out a link budget",
            "--frequency 900MHz --distance 2km --tx-power 1W --bandwidth 200k",
        ),
    },
    "Get started": {
        "demo": _command("Sound an emulated channel, with no radio or file", ""),
        "grc": _command(
            "Open GNU Radio Companion with the Channel Lab blocks", "emulate_and_sound"
        ),
        "doctor": _command(
            "Check the installation or a radio", "", "--radio soapy:driver=rtlsdr --rate 2M"
        ),
        "bench": _command(
            "Find whether this PC keeps up with a scenario",
            "--profile ETU --doppler 300 --rate 30.72M",
        ),
        "completion": _command(
            "Make the Tab key complete commands, flags and names",
            "bash >> ~/.bashrc",
            "zsh >> ~/.zshrc",
            "fish > ~/.config/fish/conf.d/chanlab.fish",
        ),
    },
}
COMMANDS = {name: command for group in GROUPS.values() for name, command in group.items()}
