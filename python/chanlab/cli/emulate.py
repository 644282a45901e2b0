"""Pass a signal through a fading channel."""

import argparse
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_advance, read_relay_buffer
from ..base.records import decibels, positive
from ..base.units import quantity
from ..emulator.run.emulate import DirectionOptions, EmulationResult, Ends, emulate
from ..radios.addresses import is_radio
from ..recordings.first_part import first_part
from ..recordings.iq_input import open_recording, sample_rate_of
from ..recordings.iq_output import files_written, names_real_samples
from ..recordings.recording import Recording
from ..recordings.sample_types import SampleType
from ..scenario.overrides import Overridden, with_snr, with_snr_bandwidth
from ..scenario.schema import read_signal_power
from ..stream.ends.zeromq.addresses import endpoints, is_address
from ..stream.options import RADIO_HEADROOM_DB, is_live, is_pipe, is_radio_or_socket
from ..stream.radio_report import StreamCounts
from .arguments import add_file_options, add_json, add_threads, checked
from .options.drive_options import add_drive_options, drive_options_from, taps_from
from .options.live_options import (
    ENDS,
    add_live_options,
    live_options_from,
    live_rate,
    refuse_live_options,
)
from .printers.listener import CommandListener
from .printing import print_result
from .scenario_options import (
    add_scenario_options,
    print_scenario_facts,
    scenario_files,
    scenario_from,
)

# Each direction may have its own. They are listed with their reader, their metavar and their help.
_LEVEL_OPTIONS = {
    "snr": (decibels, "DB", "add Gaussian noise at this signal-to-noise ratio"),
    "snr-bandwidth": (
        positive(1e12),
        "HZ",
        "the bandwidth in which the SNR holds (default the sample rate, or 3000 for audio)",
    ),
    "signal-power": (
        read_signal_power,
        "P",
        "the input's power, which the SNR is against, or keyed to measure it between the "
        "silences (default keyed, but the mean for a file of complex samples)",
    ),
    "headroom": (
        decibels,
        "DB",
        f"lower the output by so much (default {RADIO_HEADROOM_DB:g} for a radio, enough for "
        "audio not to clip, and else 0)",
    ),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input",
        metavar="IN",
        help=f"where the signal comes from: {ENDS}; a named pipe, or - for standard input",
    )
    parser.add_argument(
        "output",
        metavar="OUT",
        help="where it goes, in the same forms; between files and pipes it is aligned with IN",
    )
    add_file_options(parser)
    parser.add_argument(
        "--out-format",
        metavar="F",
        help="the output's sample type, from the same list (default that of its extension; else "
        "the input's for audio and pipes, and cf32 for other files)",
    )
    add_threads(parser, "every core from file to file, and else 1")
    add_json(parser)
    add = add_scenario_options(parser, has_radios=True).add_argument
    for name, (read, metavar, meaning) in _LEVEL_OPTIONS.items():
        add(f"--{name}", type=checked(read), metavar=metavar, help=meaning)
    add_live_options(parser).add_argument(
        "--relay-buffer",
        type=checked(read_relay_buffer),
        metavar="S",
        help="the reserve of samples between two radios, on top of one transfer of the "
        "transmitter (default one transfer of the receiver, and 20 ms)",
    )
    add_drive_options(parser)
    add = parser.add_argument_group("the other direction").add_argument
    add(
        "--reverse",
        nargs=2,
        metavar=("IN", "OUT"),
        help="also pass the other direction of a link, between these two ZeroMQ ends",
    )
    add(
        "--reverse-advance",
        type=checked(read_advance),
        metavar="N",
        help="pass it so many samples earlier; 96 takes out the round trip's lag (default 0)",
    )
    for name, (read, metavar, _) in _LEVEL_OPTIONS.items():
        add(f"--reverse-{name}", type=checked(read), metavar=metavar, help=f"its own --{name}")


def _value(arguments: argparse.Namespace, name: str) -> Any:
    return getattr(arguments, name.replace("-", "_"))


def _check_sockets(arguments: argparse.Namespace) -> None:
    ends = [arguments.input, arguments.output, *(arguments.reverse or ())]
    sockets = [each for end in ends if is_address(end) for each in endpoints(end)]
    if arguments.reverse and not all(map(is_address, ends)):
        raise InputError("--reverse needs ZeroMQ addresses at all four ends")
    for name in () if arguments.reverse else ("advance", *_LEVEL_OPTIONS):
        if _value(arguments, f"reverse-{name}") is not None:
            raise InputError(f"--reverse-{name} is for the ends of --reverse; give those too")
    if len(set(sockets)) < len(sockets):
        raise InputError(
            f"a port is named twice, in {' '.join(sockets)}; give each end its own port"
        )


def _print_radios(counts: StreamCounts) -> None:
    relay = counts.transmitter.relay if counts.transmitter else None
    if relay and relay.delay_s:
        ppm = relay.clock_offset_ppm
        clocks = "" if ppm is None else f", with the receiver's clock {ppm:+.1f} ppm from the other"
        breaks = " between breaks" if relay.realignments else ""
        print(
            f"The delay was {quantity(relay.delay_s, 's')}, and kept within "
            f"{1e3 * (relay.delay_range_s or 0):.2f} ms{breaks}{clocks}"
        )
    if unknown := [name for name in ("overflows", "underflows") if getattr(counts, name) is None]:
        print(f"The radios do not report {' or '.join(unknown)}, so there may have been some")


def _print_done(result: EmulationResult) -> None:
    forward, back = result.forward, result.reverse
    print(f"Passed {forward.samples:,} samples, with seed {result.seed}")
    if back:
        print(f"Passed {back.samples:,} samples the other way")
    print_scenario_facts(result.facts)
    if result.counts:
        _print_radios(result.counts)
    for passage, lead in (forward, "The SNR"), (back, "The other way it"):
        if passage and passage.snr_bandwidth_hz and passage.signal_power:
            print(
                f"{lead} is in {quantity(passage.snr_bandwidth_hz, 'Hz')}, against a signal power "
                f"of {passage.signal_power:.4g}"
            )


def _direction(
    ends: Ends, channel: Overridden, arguments: argparse.Namespace, prefix: str = ""
) -> DirectionOptions:
    """An option with the prefix holds in place of the one without."""

    def option(name: str) -> Any:
        own = _value(arguments, prefix + name)
        return _value(arguments, name) if own is None else own

    if (snr_db := option("snr")) is not None:
        channel = channel.then(with_snr, snr_db)
    scenario = channel.scenario
    if (bandwidth_hz := option("snr-bandwidth")) is not None:
        parts = (scenario, *(scenario.timeline or ()))
        if not any(part.noise and part.noise.snr_db is not None for part in parts):
            raise InputError(f"--{prefix}snr-bandwidth needs an SNR; give --{prefix}snr too")
        scenario = with_snr_bandwidth(scenario, bandwidth_hz)
    if (power := option("signal-power")) is not None:
        scenario = scenario.replace(signal_power=power)
    return DirectionOptions(ends, scenario, option("headroom"), channel.warnings)


def _source(arguments: argparse.Namespace) -> str | Recording:
    name: str = arguments.input
    if is_live(name):
        return name
    recording = open_recording(name, arguments.format, takes_audio=True)
    # Real SigMF or NumPy is audio only where the output asks for that.
    if not recording.sample_type.is_complex and names_real_samples(arguments.output):
        recording.is_audio = True
    return recording


def run(arguments: argparse.Namespace) -> None:
    source, output = _source(arguments), arguments.output
    recorded_hz = source.frequency_hz if isinstance(source, Recording) else None
    channel = scenario_from(arguments, is_radio(arguments.input) or is_radio(output), recorded_hz)
    if not is_radio_or_socket(output):
        refuse_to_overwrite(files_written(output), scenario_files(arguments, channel.scenario))
    drive = drive_options_from(arguments)
    if arguments.log:
        refuse_to_overwrite([arguments.log], scenario_files(arguments, channel.scenario))
    _check_sockets(arguments)
    if arguments.relay_buffer and not (is_radio(arguments.input) and is_radio(output)):
        raise InputError("--relay-buffer is for a relay between two radios; leave it out")
    rate_hz = (
        sample_rate_of(source, arguments.rate)
        if isinstance(source, Recording)
        else live_rate(arguments)
    )
    if isinstance(source, Recording) and not is_live(output):
        refuse_live_options(arguments)
        source = first_part(source, arguments.duration, rate_hz)
    pipe_type = SampleType.named(arguments.format) if arguments.format else None
    if isinstance(source, str) and is_pipe(source):
        pipe_type = pipe_type or SampleType.of_extension(Path(source))
    forward = _direction(Ends(source, output, pipe_type, arguments.out_format), channel, arguments)
    reverse = None
    if arguments.reverse:
        back = Ends(
            arguments.reverse[0],
            arguments.reverse[1],
            advance_samples=arguments.reverse_advance or 0,
        )
        reverse = _direction(back, channel, arguments, "reverse-")
    result = emulate(
        forward,
        rate_hz,
        arguments.seed,
        live_options_from(arguments, arguments.input, output),
        reverse=reverse,
        listener=CommandListener(),
        threads=arguments.threads,
        drive=drive,
        taps=taps_from(arguments),
    )
    print_result(result, arguments.json, _print_done)
