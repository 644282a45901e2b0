"""What a run's radios tell at its end. A count that cannot be known is None."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..base.arrays import to_db
from ..base.notices import Notice
from ..base.results import Inline
from ..blocks.radio import driver_of
from ..blocks.radio_sink import radio_sink
from ..blocks.radio_source import counts_of, radio_source
from .options import SinkSpec, SourceSpec
from .radios import Radios

# Rounding this far down is under the weakest path that a sounding usually shows.
_LEAST_OVER_ROUNDING_DB = 30
_SILENT_DB = -200  # Only zeros have a level under this.


@dataclass(frozen=True)
class ReceiverReport:
    overflows: int | None
    lost_samples: int | None
    clipped_values: int
    input_level_db: float
    rx_gain_db: float
    rx_bandwidth_hz: float | None


@dataclass(frozen=True)
class RelayReport:
    delay_s: float | None
    delay_range_s: float | None
    clock_offset_ppm: float | None
    realignments: int


@dataclass(frozen=True)
class TransmitterReport:
    underflows: int | None
    clipped_values: int
    tx_gain_db: float
    tx_bandwidth_hz: float | None
    relay: Inline[RelayReport | None] = None


@dataclass(frozen=True)
class StreamCounts:
    """The counts of a run with at most one radio each way. The totals replace the radios' own."""

    receiver: Inline[ReceiverReport | None] = None
    transmitter: Inline[TransmitterReport | None] = None
    overflows: int | None = 0
    lost_samples: int | None = 0
    underflows: int | None = 0
    clipped_values: int = 0


@dataclass(frozen=True)
class RadioReports:
    receivers: dict[str, ReceiverReport]
    transmitters: dict[str, TransmitterReport]
    warnings: list[Notice]

    def counts(self, clipped_in_files: int = 0) -> StreamCounts:
        receiver = next(iter(self.receivers.values()), None)
        transmitter = next(iter(self.transmitters.values()), None)
        clipped = sum(each.clipped_values for each in (receiver, transmitter) if each)
        return StreamCounts(
            receiver=receiver,
            transmitter=transmitter,
            overflows=receiver.overflows if receiver else 0,
            lost_samples=receiver.lost_samples if receiver else 0,
            underflows=transmitter.underflows if transmitter else 0,
            clipped_values=clipped + clipped_in_files,
        )


def _count_warnings(count: int | None, code: str) -> list[Notice]:
    return [Notice(code, count=count)] if count else []


def _rounding_warnings(level_db: float, bits: int | None) -> list[Notice]:
    """Rounding I and Q adds a sixth of a step squared."""
    if bits is None or level_db < _SILENT_DB:
        return []
    over_rounding_db = level_db - to_db(4.0 ** (1 - bits) / 6)
    if over_rounding_db > _LEAST_OVER_ROUNDING_DB:
        return []
    return [Notice("transmit_near_rounding", over_rounding_db=over_rounding_db, bits=bits)]


def _of_receiver(radio: radio_source) -> tuple[ReceiverReport, list[Notice]]:
    status = radio.status()
    warnings = _count_warnings(status["clipped_values"], "receiver_clipping")
    warnings += _count_warnings(status["overflows"], "overflows")
    if counts_of(radio).has_refused_a_stamp:
        warnings.append(Notice("time_tags_wrong"))
    counts = (status[name] for name in ("overflows", "lost_samples", "clipped_values", "level_db"))
    overflows, lost, clipped, level_db = counts
    report = ReceiverReport(overflows, lost, clipped, level_db, radio.gain_db, radio.bandwidth_hz)
    return report, warnings


def _of_transmitter(radio: radio_sink, marks: int | None) -> tuple[TransmitterReport, list[Notice]]:
    """`marks` counts the underflows that its block printed, if they can be told from others'."""
    status, quirks = radio.status(), driver_of(radio).quirks
    underflows, tells = status["underflows"], quirks.tells_underflows
    if underflows is None and (marks if tells is None else tells):
        underflows = marks
    warnings = _count_warnings(status["clipped_values"], "transmitter_clipping")
    warnings += _rounding_warnings(status["level_db"], quirks.transmit_bits)
    warnings += _count_warnings(underflows, "underflows")
    relay = None
    if "realignments" in status:
        relay = RelayReport(**{name: status[name] for name in RelayReport.__annotations__})
        if relay.realignments:
            warnings.append(Notice("relay_realigned", realignments=relay.realignments))
    clipped = status["clipped_values"]
    report = TransmitterReport(underflows, clipped, radio.gain_db, radio.bandwidth_hz, relay=relay)
    return report, warnings


def report_on(
    radios: Radios, sources: Mapping[str, SourceSpec], sinks: Mapping[str, SinkSpec], marks: int
) -> RadioReports:
    """`marks` counts the underflows that drivers printed, which do not say whose they are."""
    reports = RadioReports({}, {}, [])
    is_ambiguous = marks > 0 and len(radios.transmitters) > 1
    if is_ambiguous:
        reports.warnings.append(Notice("underflows_of_some_radio", count=marks))
    for name, receiver in radios.receivers.items():
        reports.receivers[name], found = _of_receiver(receiver)
        reports.warnings.extend(map(sources[name].place_warning, found))
    for name, sender in radios.transmitters.items():
        reports.transmitters[name], found = _of_transmitter(sender, None if is_ambiguous else marks)
        reports.warnings.extend(map(sinks[name].place_warning, found))
    return reports
