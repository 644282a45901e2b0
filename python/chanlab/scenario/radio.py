"""The faults of the radios at the ends of a channel."""

from dataclasses import dataclass

from ..base.errors import refusal
from ..base.records import Record, choice, decibels, integer, key, number, record, required

RAPP_SMOOTHNESS = 2.0
# I or Q of a Gaussian signal passes this in one sample of 55 million.
ADC_HEADROOM_DB = 12.0


@dataclass(frozen=True, kw_only=True)
class Amplifier(Record):
    """The transmitter's power amplifier. Small signals pass it with a gain of 1.

    Args:
        backoff_db: How far the scenario's signal_power lies under the input power that saturates
            the amplifier.
        model: `rapp` is a solid-state amplifier. `saleh` is Saleh's travelling-wave tube, which
            also turns the phase.
        smoothness: For `rapp`, the shape of the knee. A larger value is closer to hard clipping.
    """

    backoff_db: float = required(number(-30, 100))
    model: str = key(choice(("rapp", "saleh")), "rapp")
    smoothness: float | None = key(number(0.5, 100), implied=RAPP_SMOOTHNESS)

    def _check(self) -> None:
        if self.model == "saleh" and self.smoothness is not None:
            raise refusal("smoothness_unused")


@dataclass(frozen=True, kw_only=True)
class Radio(Record):
    """The faults of the radios at the two ends.

    They act in the order in which they are listed here. The amplifier comes before the channel, and
    noise and interference come before the IQ imbalance. All outputs share one oscillator. A fault
    that is left out costs no time.

    Args:
        clock_offset_ppm: The receiver samples so much faster than the transmitter, which changes
            the length of the output.
        amplifier: The transmitter's amplifier, which compresses the peaks. The SNR is against the
            signal before that.
        carrier_offset_hz: The carrier frequency offset at the start. It must be within half the
            sample rate.
        carrier_drift_hz_s: The change of that offset in each second. An offset that drifts past
            half the sample rate aliases.
        linewidth_hz: Phase noise. The phase takes a random walk, which gives a Lorentzian line of
            this full width B. At f from the carrier, the phase noise is B / (2π f²) per Hz. It may
            be up to a tenth of the sample rate.
        iq_gain_db: IQ imbalance: the gain g of Q against I. The image is about ((g − 1)² + φ²) / 4
            of the signal, with g as a ratio of amplitudes and φ in radians.
        iq_phase_deg: IQ imbalance: the error φ in the angle of Q against I.
        dc_db: Adds a constant, with this power against the mean received signal.
        dc_phase_deg: The phase of that constant.
        adc_bits: The resolution of the receiver's converter. I and Q are rounded, and clip at full
            scale. The output keeps its level.
        adc_headroom_db: How far the converter's full scale lies over the RMS of signal, noise,
            interference and DC, at the scenario's loudest stage and distance. There is no AGC. The
            rounding noise is then 6.02 × bits + 1.76 − headroom dB under that RMS. It needs
            adc_bits.
    """

    carrier_offset_hz: float = key(number(), 0.0)
    clock_offset_ppm: float = key(number(-1000, 1000), 0.0)
    dc_db: float | None = key(decibels)
    dc_phase_deg: float = key(number(), 0.0)
    linewidth_hz: float = key(number(0), 0.0)
    carrier_drift_hz_s: float = key(number(), 0.0)
    iq_gain_db: float = key(number(-20, 20), 0.0)
    iq_phase_deg: float = key(number(-60, 60), 0.0)
    adc_bits: int | None = key(integer(2, 20))
    adc_headroom_db: float | None = key(number(-30, 120), implied=ADC_HEADROOM_DB)
    amplifier: Amplifier | None = key(record(Amplifier))

    def _check(self) -> None:
        if self.adc_headroom_db is not None and self.adc_bits is None:
            raise refusal("headroom_needs_converter")

    @property
    def uses_signal_power(self) -> bool:
        return any(each is not None for each in (self.dc_db, self.adc_bits, self.amplifier))
