"""Emulates a channel with a radio or a socket at one end or both."""

import contextlib
from typing import Any

from ..base.errors import RunError
from ..blocks.fading_channel import fading_channel
from ..emulator.compile.channel import channel_spec, choose_seed
from ..formats.iq_output import create_recording
from ..formats.recording import Recording
from ..radios.addresses import is_radio
from ..radios.file import RecordingSink, RecordingSource
from ..scenario.schema import Scenario
from .emulate import check_channels, scenario_warnings, with_measured_signal_power
from .live_run import LiveOptions, LiveRun, is_live

# A Rayleigh fade passes its mean by this much for a ten-millionth of the time.
RADIO_HEADROOM_DB = 12.0


def _connect(run: LiveRun, source: Any, sink: Any, scenario: Scenario, seed: int) -> Any:
    channel = fading_channel(
        scenario, run.sample_rate_hz, seed, low_latency=run.options.low_latency
    )
    for port in range(scenario.inputs):
        run.graph.connect((source, port), (channel, port))
    for port in range(scenario.outputs):
        run.graph.connect((channel, port), (sink, port))
    return channel


def emulate_live(
    source: str | Recording,
    output: str,
    scenario: Scenario,
    sample_rate_hz: float,
    seed: int | None,
    options: LiveOptions,
    *,
    headroom_db: float | None,
    reverse: tuple[str, str] | None,
) -> dict[str, Any]:
    """`reverse` names the ends of a second channel, which fades independently."""
    seed = choose_seed(seed)
    channel_spec(scenario, sample_rate_hz, seed)  # refuses before any radio opens
    run = LiveRun(options, sample_rate_hz)
    if isinstance(source, Recording):
        check_channels(source, scenario)
        scenario = with_measured_signal_power(scenario, source)
    elif scenario._uses_signal_power and scenario.signal_power is None:
        run.warnings.append("the SNR assumes an input power of 1; give --signal-power if it is not")
    if headroom_db is None:
        headroom_db = RADIO_HEADROOM_DB if is_radio(output) else 0.0
    scenario = scenario.replace(gain_db=scenario.gain_db - headroom_db)

    with run.output, contextlib.ExitStack() as stack:
        first = (
            run.open(source, False, scenario.inputs)
            if isinstance(source, str)
            else RecordingSource(source)
        )
        if is_live(output):
            last = run.open(output, True, scenario.outputs)
        else:
            recording = create_recording(
                output,
                description="A live input through an emulated channel",
                channels=scenario.outputs,
                sample_rate_hz=run.sample_rate_hz,
                frequency_hz=options.receive.frequency_hz,
                own_fields={"scenario": scenario.to_dict(), "seed": seed},
            )
            last = RecordingSink(stack.enter_context(recording), scenario.outputs)
        channel = _connect(run, first, last, scenario, seed)
        if reverse:
            ends = (
                run.open(reverse[0], False, scenario.inputs),
                run.open(reverse[1], True, scenario.outputs),
            )
            _connect(run, *ends, scenario, (seed + 1) % 2**64)
        run.run()
        for end in (first, last):
            if isinstance(end, RecordingSource | RecordingSink) and end.error:
                run.failure = f"the file failed: {end.error}; what came before is kept"
        samples = int(channel.nitems_written(0))
        if run.failure and not samples:
            raise RunError(run.failure)

    result = {
        "samples": samples,
        "sample_rate_hz": run.sample_rate_hz,
        "seed": seed,
        "headroom_db": headroom_db,
        **run.report(),
        "warnings": run.warnings + scenario_warnings(scenario),
    }
    if run.failure:
        raise RunError(run.failure, **result)
    return result
