"""Bit and packet error rates through the engine."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import to_db
from ..base.notices import Notice
from ..base.quantities import read_rate, read_seed
from ..base.records import choice, integer, list_of, number
from ..base.results import as_json
from ..runtime.task_pool import Pool, Workers, file_state, identity
from ..scenario.overrides import at_point
from ..scenario.remarks import facts_of, overrun_warnings, warnings_of
from ..scenario.schema import Scenario, checked_scenario, files_played
from .error_counts import rate_interval
from .frame_channel import FrameChannel, draws_times
from .reference import BITS_PER_SYMBOL, ReferenceModem
from .results import ErrorRates, Point, Sweep
from .search import Target
from .sweeps import Grid, Setting
from .theory import theory
from .user import ModemCode, UserModem

FORMAT_VERSION = 1
DEFAULT_BITS = 2_000_000
read_bits = integer(1000, 10**11)
read_ebn0 = number(-50, 200)
_FEWEST_BATCHES = 32  # The interval needs this many to show their scatter.
_MOST_BATCH_BITS = 1 << 20  # A batch then takes about a second.
_COUNTS = "bits and packets"  # in each task's identity, so that a cache of other counts is not used
_FILE_KEYS = ("replay", "imported")

Modem = ReferenceModem | UserModem


@dataclass(frozen=True)
class _Batch:
    scenario: Scenario
    modem: Modem
    rate_hz: float
    seed: int
    frames: range  # of the point's; they interleave, so that each batch sees all of a timeline
    frame_bits: int
    frame_samples: int
    largest_burst: float  # of bit errors that may come together


def _count_errors(batch: _Batch) -> list[int]:
    """Counts wrong bits, and frames that have any."""
    rng = np.random.default_rng(batch.seed)
    channel, errors = FrameChannel(batch.scenario, batch.rate_hz, batch.seed), []
    for frame in batch.frames:
        first_sample = frame * batch.frame_samples
        channel.begin_frame(int(rng.integers(2**63)), first_sample, batch.frame_samples)
        errors.append(batch.modem.count_errors(batch.frame_bits, channel, rng))
    return [sum(errors), int(np.count_nonzero(errors))]


def _played_s(batch: _Batch) -> float:
    """Returns the longest stretch of the scenario that goes by."""
    frames = 1 if draws_times(batch.scenario) else batch.frames.stop
    return frames * batch.frame_samples / batch.rate_hz


def _without_noise(scenario: Scenario) -> Scenario:
    stages = [stage.replace(noise=None) for stage in scenario.timeline or ()]
    return scenario.replace(noise=None, timeline=stages or None)


def played_files(scenario: Scenario) -> list[Path]:
    return [file for file in files_played(scenario) if file.exists()]


def _outside_inputs(scenario: Scenario, modem: Modem) -> tuple[Any, ...]:
    """Returns what else a stored count depends on. A modem object's counts are never stored."""
    files = played_files(scenario)
    code = modem.origin if isinstance(modem, UserModem) else modem
    files += code.files() if isinstance(code, ModemCode) else []
    return code if isinstance(code, ModemCode | ReferenceModem) else None, *map(file_state, files)


def _batches(
    scenario: Scenario,
    modem: Modem,
    rate_hz: float,
    ebn0_db: float,
    bits: int,
    seed: int,
    shares_draws: bool,
) -> dict[str, _Batch]:
    """With `shares_draws`, every Eb/N0 meets the same bits, fading and noise."""
    energy, samples, power = modem.costs_per_bit()
    seeds_from = scenario.replace(noise={"snr_db": ebn0_db}).to_dict()
    # Radio faults and interference are set against the signal's power too, so that must be true.
    snr_db = ebn0_db + float(to_db(power / energy))
    scenario = scenario.replace(noise={"snr_db": snr_db}, signal_power=power)
    count = max(_FEWEST_BATCHES, -(-bits // _MOST_BATCH_BITS))
    channel = FrameChannel(scenario, rate_hz, seed)
    frame_bits = modem.frame_bits(channel, -(-bits // count))
    burst = channel.largest_burst(frame_bits, samples, ebn0_db)
    frames = count * -(-bits // (count * frame_bits))

    point = identity(scenario, _outside_inputs(scenario, modem), frames, frame_bits, _COUNTS)
    # Seeds leave out the modem and the places of files, so that changing those keeps the draws.
    keys = {name: value for name, value in seeds_from.items() if name not in _FILE_KEYS}
    if shares_draws:
        point = identity(point, "shared draws")
        del keys["noise"]
    entropy = [seed, *json.dumps(keys | {"signal_power": 0}, sort_keys=True).encode()]
    seeds = np.random.SeedSequence(entropy).generate_state(count, np.uint64)
    return {
        identity(point, rate_hz, seed, index): _Batch(
            scenario,
            modem,
            rate_hz,
            int(seeds[index]),
            range(index, frames, count),
            frame_bits,
            round(frame_bits * samples),
            frame_bits if modem.loses_packets else burst,
        )
        for index in range(count)
    }


def _theory_of(
    scenario: Scenario, modem: Modem, ebn0_db: float, symbol_rate_hz: float
) -> float | None:
    if not isinstance(modem, ReferenceModem):
        return None
    return theory(scenario, modem.modulation, modem.combining, ebn0_db, symbol_rate_hz)


def _rates(batches: dict[str, _Batch], counts: dict[str, list[int]]) -> ErrorRates:
    """Joins the counts of a point's batches, which are all alike."""
    batch = next(iter(batches.values()))
    wrong_bits, wrong_packets = np.transpose([counts[name] for name in batches])
    packets = len(batches) * len(batch.frames)
    bits, per = packets * batch.frame_bits, int(wrong_packets.sum()) / packets
    per_interval = rate_interval(wrong_packets, packets, 1)
    sent_bit_s = batch.frame_bits * batch.rate_hz / batch.frame_samples
    return ErrorRates(
        ber=int(wrong_bits.sum()) / bits,
        errors=int(wrong_bits.sum()),
        bits=bits,
        interval=rate_interval(wrong_bits, bits, batch.largest_burst),
        per=per,
        per_interval=per_interval,
        packet_errors=int(wrong_packets.sum()),
        packets=packets,
        packet_bits=batch.frame_bits,
        throughput_bit_s=(1 - per) * sent_bit_s,
        throughput_interval_bit_s=[(1 - each) * sent_bit_s for each in per_interval[::-1]],
    )


def sweep(
    scenario: Scenario,
    modem: Modem,
    symbol_rate_hz: float,
    ebn0s_db: Sequence[float],
    *,
    dopplers_hz: Sequence[float] = (),
    spreads_s: Sequence[float] = (),
    bits: int,
    seed: int,
    pool: Pool,
    target: Target | None = None,
) -> Sweep:
    """Measures every combination of the values. With a target, it searches for that Eb/N0."""
    rate_hz = read_rate(symbol_rate_hz, "the symbol rate") * modem.samples_per_symbol
    warnings, quiet = modem.check(scenario), _without_noise(scenario)
    if quiet != scenario:
        warnings.append(Notice("scenario_noise_unused"))
    played_s: list[float] = []

    def measure(settings: list[Setting]) -> list[Point]:
        batches, theories = [], []
        for each in settings:
            channel, found = at_point(quiet, each.get("max_doppler_hz"), each.get("delay_spread_s"))
            ebn0_db = each["ebn0_db"]
            batches.append(_batches(channel, modem, rate_hz, ebn0_db, bits, seed, bool(target)))
            warnings.extend([*found, *warnings_of(channel, rate_hz)])
            theories.append(_theory_of(channel, modem, ebn0_db, symbol_rate_hz))
        tasks = {name: batch for each in batches for name, batch in each.items()}
        played_s.extend(map(_played_s, tasks.values()))
        counts = workers.run(_count_errors, tasks, "counting errors")
        return [
            Point(setting=setting, theory=ideal, rates=_rates(own, counts))
            for setting, ideal, own in zip(settings, theories, batches, strict=True)
        ]

    with Workers(pool) as workers:
        grid = Grid(ebn0s_db, dopplers_hz, spreads_s, target)
        points, found = grid.measure("ebn0_db", measure)
    return Sweep(
        version=FORMAT_VERSION,
        modem=modem.name,
        rolloff=modem.rolloff if isinstance(modem, ReferenceModem) else None,
        symbol_rate_hz=symbol_rate_hz,
        scenario=quiet.to_dict(),
        facts=facts_of(scenario),
        seed=seed,
        points=points,
        found=found,
        warnings=list(dict.fromkeys(warnings + overrun_warnings(scenario, max(played_s)))),
    )


def measure_ber(
    scenario: Scenario,
    modem: Any,
    symbol_rate_hz: float,
    ebn0_db: float | Sequence[float],
    *,
    bits: int = DEFAULT_BITS,
    seed: int = 0,
    workers: int = 1,
    scheduler: str | None = None,
) -> dict[str, Any]:
    """Measures a modem's bit and packet error rates through a channel, like `chanlab ber`.

    Args:
        scenario: The channel. Eb/N0 replaces its own noise.
        modem: "bpsk", "dbpsk" or "qpsk", or an object of your own with samples_per_symbol,
            modulate(bits) and demodulate(samples). docs/modems.md has that contract.
        symbol_rate_hz: In symbols per second.
        ebn0_db: The mean Eb/N0 at one output in dB, or a list of them.
        bits: The least number of bits to send at each point, 1000 or more.
        seed: For the bits, the fading and the noise.
        workers: How many processes share the work. The result does not depend on it.
        scheduler: The address of a Dask scheduler, to use its cluster in place of them.

    Returns:
        The keys of `chanlab ber --json`. Each of its "points" has ebn0_db, ber, errors, bits, a 95%
        interval, and perhaps the theory. For packets, which are the modem's frames, it has per,
        per_interval, packet_errors, packets, packet_bits, throughput_bit_s and its interval.

    Examples:
        >>> flat = chanlab.Scenario.from_profile("Rayleigh", max_doppler_hz=100)
        >>> (point,) = chanlab.measure_ber(flat, "bpsk", 1e4, 10, bits=20_000)["points"]
        >>> round(point["theory"], 4)
        0.0233
    """
    is_named = isinstance(modem, str)
    result = sweep(
        checked_scenario(scenario),
        ReferenceModem(choice(BITS_PER_SYMBOL)(modem, "modem")) if is_named else UserModem(modem),
        read_rate(symbol_rate_hz, "symbol_rate_hz"),
        list_of(read_ebn0, 1, 1000)(np.ravel(ebn0_db), "ebn0_db"),
        bits=read_bits(bits, "bits"),
        seed=read_seed(seed, "seed"),
        pool=Pool(integer(1, 1024)(workers, "workers"), scheduler),
    )
    return as_json(result)
