"""What is known of each kind of radio, and cannot be asked of its driver.

It comes from reading the drivers' source. None of it was measured on hardware.
"""

from dataclasses import dataclass, replace

_USB_TRANSFER = 131072  # the largest that any of these drivers uses
_LONGEST_QUEUE = 1 << 21  # The longest known queue holds fewer samples.
_LONGEST_QUEUE_S = 2.0  # It lasts about this long at its slowest.


@dataclass(frozen=True)
class Quirks:
    """The defaults are for an unknown radio. Sizes are in samples."""

    name: str = "radio"
    receive_channels: int | None = None
    transmit_channels: int | None = None
    is_half_duplex: bool = False
    is_one_per_process: bool = False
    needs_equal_channels: bool = False  # when it streams both ways
    most_rate_for_two_hz: float = float("inf")

    # With None, a count is believed once the radio has reported something.
    tells_overflows: bool | None = None
    tells_underflows: bool | None = None
    has_software_times: bool = False  # which count bytes, in some versions of the driver

    receive_transfer: int = _USB_TRANSFER
    receive_transfer_s: float = 0.0  # in addition
    transmit_transfer: int = _USB_TRANSFER
    transmit_queue: int = 0  # 0 if it is not known
    transmit_queue_s: float = float("inf")  # if that is less
    keeps_its_own_lead: bool = False
    transmit_bits: int | None = None

    def receive_burst_s(self, rate_hz: float) -> float:
        return self.receive_transfer / rate_hz + self.receive_transfer_s

    def known_queue(self, rate_hz: float) -> int:
        return int(min(self.transmit_queue, self.transmit_queue_s * rate_hz))

    def zeros_to_flush(self, rate_hz: float) -> int:
        """Returns how many zeros push every sample before them out of the transmitter."""
        queue = self.known_queue(rate_hz) or min(_LONGEST_QUEUE, int(_LONGEST_QUEUE_S * rate_hz))
        return queue + 2 * self.transmit_transfer + queue // 16


USRP = Quirks(
    "USRP",
    tells_overflows=True,
    tells_underflows=True,
    receive_transfer=2048,
    transmit_transfer=2048,
)
B210 = replace(
    USRP,
    name="B210",
    receive_channels=2,
    transmit_channels=2,
    needs_equal_channels=True,
    most_rate_for_two_hz=30.72e6,
    transmit_bits=12,
)
_AIRSPY = Quirks("Airspy", 1, 0, tells_overflows=True, receive_transfer=65536)

# GNU Radio's Soapy sink never asks for a stream's status, which is how most tell of underflows.
OF_SOAPY_DRIVER = {
    "rtlsdr": Quirks("RTL-SDR", 1, 0, tells_overflows=True, has_software_times=True),
    "hackrf": Quirks(
        "HackRF",
        1,
        1,
        is_half_duplex=True,
        tells_overflows=True,
        tells_underflows=False,
        transmit_queue=15 * _USB_TRANSFER,
        transmit_bits=8,
    ),
    "plutosdr": Quirks(
        "Pluto",
        1,
        1,
        is_one_per_process=True,
        tells_overflows=False,
        tells_underflows=False,
        receive_transfer=0,
        receive_transfer_s=1 / 30,  # a sixtieth of a second, which it may round up
        transmit_transfer=4096,
        transmit_bits=12,
    ),
    "lime": Quirks(
        "Lime",
        tells_overflows=False,
        tells_underflows=False,
        receive_transfer=16384,
        transmit_transfer=16384,
        transmit_bits=12,
    ),
    "bladerf": Quirks(
        "bladeRF",
        tells_overflows=True,
        tells_underflows=False,
        receive_transfer=4096,
        transmit_transfer=4096,
        transmit_queue=32 * 4096,
        transmit_bits=12,
    ),
    "airspy": _AIRSPY,
    "uhd": replace(USRP, tells_underflows=False),
}

OF_SIMULATED_MODEL = {
    "": Quirks(
        "simulated radio",
        2,
        2,
        tells_overflows=True,
        tells_underflows=True,
        receive_transfer=0,
        transmit_transfer=0,
        transmit_queue=943718,
        transmit_queue_s=0.1,
        keeps_its_own_lead=True,
    ),
    **{name: OF_SOAPY_DRIVER[name] for name in ("rtlsdr", "hackrf", "lime", "bladerf", "airspy")},
    "pluto": OF_SOAPY_DRIVER["plutosdr"],
    "airspy_mini": _AIRSPY,
    "b210": B210,
}
