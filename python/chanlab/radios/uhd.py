"""USRPs through UHD."""

from typing import Any

from .driver import Driver, Range


class UhdDriver(Driver):
    underflow_port = "async_msgs"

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

    def _frequency_ranges(self) -> list[Range]:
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
