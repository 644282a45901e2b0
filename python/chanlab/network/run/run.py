"""One run of a network between its nodes' ends, and its result."""

import dataclasses
import threading
from collections.abc import Callable

from ...base.arrays import to_db
from ...base.errors import refusal
from ...base.notices import Notice
from ...base.overwriting import check_side_files
from ...emulator.drive.drive import DriveOptions
from ...recordings.iq_output import files_written
from ...scenario.remarks import facts_of
from ...stream.control.addresses import ControlAddress
from ...stream.joining import JoiningInput
from ...stream.options import USUAL_TIMEOUT_S, Policy
from ...stream.processor import Listener
from ...stream.session import Session
from ...stream.tap import Taps
from ..air import Air
from ..status import NetworkResult, NodeStatus, Progress
from .file_checks import files_read
from .processor import NetworkProcessor, pump_of

_FAR_FROM_UNIT_POWER_DB = 4  # The samples of a modem that aims at a power of 1 stay within this.


def _node_after(session: Session, name: str, node: NodeStatus) -> NodeStatus:
    pump, radios = pump_of(session), session.radio_reports
    peer = pump.peers.by_name.get(name) if pump.peers else None
    return dataclasses.replace(
        node,
        joins=peer.joins if peer else None,
        sent_samples=pump.inputs[name].samples if name in pump.inputs else None,
        received_samples=pump.outputs[name].sink.samples if name in pump.outputs else None,
        sends_radio=radios.receivers.get(name),
        receives_radio=radios.transmitters.get(name),
    )


def _node_warnings(air: Air, session: Session, name: str, node: NodeStatus) -> list[Notice]:
    found = [Notice("node_never_joined", name=name)] if node.joins == 0 else []
    source, total = pump_of(session).inputs.get(name), pump_of(session).samples
    if source is None or node.sending is None:
        return found
    if isinstance(source, JoiningInput) and source.dropped:
        found.append(Notice("late_samples_dropped", name=name, dropped=source.dropped))
    if source.has_ended and source.samples < total:
        found.append(Notice("sender_ended_early", name=name, samples=source.samples, total=total))
    has_noise = any(each.noise_db is not None for each in air.description.nodes.values())
    if has_noise and node.sending.sent_db is not None and air.powers[name] is None:
        level_db = node.sending.sent_db + to_db(total / max(1, source.samples))
        if abs(level_db) > _FAR_FROM_UNIT_POWER_DB:
            found.append(Notice("sender_far_from_unit_power", name=name, level_db=level_db))
    return found


def _result(air: Air, session: Session) -> NetworkResult:
    pump = pump_of(session)
    air.presence = pump.presence
    status, time_s = air.status_since(air.first_reading)[0], pump.samples / air.sample_rate_hz
    nodes = {name: _node_after(session, name, node) for name, node in status.nodes.items()}
    links = [
        dataclasses.replace(shown, seed=link.seed(air.seed), facts=facts_of(link.scenario))
        for shown, link in zip(status.links, air.links.values(), strict=True)
    ]
    warnings = session.warnings + session.ends.radios.notes
    for name, node in nodes.items():
        warnings += _node_warnings(air, session, name, node)
    warnings += air.description.overrun_warnings(time_s) + air.level_warnings()
    if session.reader_left:
        warnings.append(Notice("pipe_reader_left", name=session.reader_left))
    told = list(dict.fromkeys(warnings))
    return NetworkResult(time_s, pump.samples, nodes, links, air.seed, air.sample_rate_hz, told)


def network_policy(
    duration_s: float | None, timeout_s: float | None = None, control: str | None = None
) -> Policy:
    return Policy(
        absent_peer_is_silence=True,
        duration_s=duration_s,
        timeout_s=USUAL_TIMEOUT_S if timeout_s is None else timeout_s,
        times_only_radios=timeout_s is None,
        control=control,
    )


def _add_side_files(
    air: Air, processor: NetworkProcessor, drive: DriveOptions | None, taps: Taps | None
) -> None:
    files = [drive.log] if drive and drive.log else []
    sources, sinks = processor.source_specs, processor.sink_specs
    if taps:
        carrier_hz = air.description.common.carrier_hz
        sources |= {name: taps.on(end, f"{name}-sent", carrier_hz) for name, end in sources.items()}
        sinks |= {name: taps.on(end, f"{name}-heard", carrier_hz) for name, end in sinks.items()}
        taps.refuse_if_unused()
        files += taps.files
    outputs = [file for end in sinks.values() for file in files_written(end.address)]
    check_side_files(files, outputs, files_read(air.description))


def run_network(
    air: Air,
    policy: Policy,
    listener: Listener | None = None,
    show: Callable[[Progress], None] = lambda _: None,
    stop: threading.Event | None = None,
    drive: DriveOptions | None = None,
    taps: Taps | None = None,
) -> NetworkResult:
    """Runs it from time 0. `show` gets the figures of each half second."""
    if policy.control and (
        user := air.description.sockets.get(ControlAddress.read(policy.control).endpoint)
    ):
        raise refusal("control_port_taken", address=policy.control, user=user)
    processor = NetworkProcessor(air, show, drive)
    _add_side_files(air, processor, drive, taps)
    session = Session(processor.source_specs, processor, processor.sink_specs, policy, listener)
    is_endless = all(spec.repeats for spec in processor.source_specs.values())
    if is_endless and not (session.is_live or policy.duration_s):
        raise refusal("endless_run")
    session.run(stop)
    result = _result(air, session)
    session.raise_failure(result)
    return result
