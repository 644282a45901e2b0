"""USRPs through UHD."""

from typing import Any

from .driver import Driver, Range
from .quirks import B210, USRP, Quirks


class UhdDriver(Driver):
    underflow_port = "async_msgs"

    def _described_by(self, arguments: dict[str, str]) -> tuple[Quirks, dict[str, str]]:
        return USRP, {key: arguments[key] for key in ("serial", "addr") if key in arguments}

    def _learn_from_device(self) -> None:
        facts = self.block.get_usrp_info(0)
        self._board = facts.get("mboard_id", "")
        self.use.quirks = B210 if self._board == "B210" else USRP
        if serial := facts.get("mboard_serial"):
            self.use.identity["serial"] = serial

    def _open(self, arguments: str, transmits: bool) -> Any:
        from gnuradio import uhd

        stream = uhd.stream_args(cpu_format="fc32", channels=list(range(self.channels)))
        make = uhd.usrp_sink if transmits else uhd.usrp_source
        return make(uhd.device_addr_t(arguments), stream)

    def align_channels(self) -> None:
        from gnuradio import uhd

        if self.channels > 1:
            self.block.set_time_unknown_pps(uhd.time_spec_t(0.0))

    def _set_rate(self, rate_hz: float) -> float:
        self.block.set_samp_rate(rate_hz)
        return float(self.block.get_samp_rate())

    def rate_ranges(self) -> list[Range]:
        """A USRP's rates follow its master clock, which in turn follows the rate."""
        return []

    def time_s(self) -> float | None:
        return float(self.block.get_time_now(0).get_real_secs())

    def _bandwidth_ranges(self) -> list[Range]:
        bandwidths = self.block.get_bandwidth_range(0)
        return [(bandwidths.start(), bandwidths.stop())]

    def _set_bandwidth(self, channel: int, bandwidth_hz: float) -> None:
        self.block.set_bandwidth(bandwidth_hz, channel)

    def _bandwidth(self) -> float:
        return float(self.block.get_bandwidth(0))

    def _turn_agc_off(self) -> str:
        """UHD cannot read the AGC's state back.

        Only the AD9361's boards have one, and others may raise.
        """
        if not self._board.upper().startswith(("B2", "E3", "NI-E3")):
            return "none"
        for channel in range(self.channels):
            self.block.set_rx_agc(False, channel)
        return "off"

    def frequency_ranges(self) -> list[Range]:
        frequencies = self.block.get_freq_range(0)
        return [(frequencies.start(), frequencies.stop())]

    def _set_frequency(self, channel: int, frequency_hz: float) -> None:
        self.block.set_center_freq(frequency_hz, channel)

    def _gain_range(self) -> Range:
        gains = self.block.get_gain_range(0)
        return gains.start(), gains.stop()

    def _set_gain(self, channel: int, gain_db: float) -> None:
        self.block.set_gain(gain_db, channel)

    def _antennas(self) -> list[str]:
        return list(self.block.get_antennas(0))

    def _set_antenna(self, channel: int, antenna: str) -> None:
        self.block.set_antenna(antenna, channel)

    def _clock_sources(self) -> list[str]:
        return list(self.block.get_clock_sources(0))

    def _set_clock_source(self, source: str) -> None:
        for board in range(self.block.get_num_mboards()):
            self.block.set_clock_source(source, board)

    def _reference_locks(self) -> list[bool | None]:
        return [
            bool(self.block.get_mboard_sensor("ref_locked", board).to_bool())
            if "ref_locked" in self.block.get_mboard_sensor_names(board)
            else None
            for board in range(self.block.get_num_mboards())
        ]
