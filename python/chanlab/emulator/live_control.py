"""The setters of a channel that is running."""

from .. import _native
from ..scenario.remarks import normalization_db
from ..scenario.schema import Scenario
from .drive.controller import Controller


class LiveSettings:
    """Each change fades in over 5 ms. A bad value raises InputError and changes nothing."""

    _controller: Controller

    @property
    def _input_level(self) -> _native.LevelReading:
        raise NotImplementedError

    @property
    def scenario(self) -> Scenario:
        """The scenario, with the changes made so far."""
        return self._controller.scenario

    @property
    def signal_power(self) -> float | None:
        """The power that the SNR is against. A keyed one is None until there has been a signal."""
        given = self.scenario.signal_power
        if isinstance(given, str):
            return self._input_level.power or None
        return given or 1.0

    @property
    def normalization_db(self) -> float | None:
        """The gain that `normalize` gave an imported file. Without a file it is None."""
        return normalization_db(self.scenario)

    def set_speed_m_s(self, speed_m_s: float) -> None:
        """Changes the speed. The scenario needs carrier_hz.

        Args:
            speed_m_s: In metres a second.

        Examples:
            >>> emulator.set_scenario(scenario.replace(carrier_hz=900e6))
            >>> emulator.set_speed_m_s(30)
        """
        self._controller.change({"speed_m_s": speed_m_s})

    def set_max_doppler_hz(self, max_doppler_hz: float) -> None:
        """Changes the maximum Doppler shift. The fading goes on from where it is.

        Args:
            max_doppler_hz: In Hz, up to 5% of the sample rate.

        Examples:
            >>> emulator.set_max_doppler_hz(70)
        """
        self._controller.change({"max_doppler_hz": max_doppler_hz})

    def set_gain_db(self, gain_db: float) -> None:
        """Changes the gain on signal and noise alike.

        Args:
            gain_db: In dB. It replaces the scenario's own.

        Examples:
            >>> emulator.set_gain_db(-10)
        """
        self._controller.change({"gain_db": gain_db})

    def set_snr_db(self, snr_db: float | None) -> None:
        """Changes the noise.

        Args:
            snr_db: The mean signal over the noise, in dB. That is in the whole sample rate, unless
                the scenario's noise has bandwidth_hz. None turns the noise off.

        Examples:
            >>> emulator.set_snr_db(15)
        """
        self._controller.change({"snr_db": snr_db})

    def set_cross_coupling_db(self, cross_coupling_db: float) -> None:
        """Changes the coupling between polarisations. The scenario needs polarization.

        Args:
            cross_coupling_db: Cross-polar against co-polar power, in dB.

        Examples:
            >>> dual = chanlab.Emulator(scenario.replace(polarization={}), sample_rate_hz=1e6)
            >>> dual.set_cross_coupling_db(-12)
        """
        self._controller.change({"cross_coupling_db": cross_coupling_db})

    def set_scenario(self, scenario: Scenario) -> None:
        """Changes the whole channel. Its timeline and motion start from now.

        Args:
            scenario: It needs the same numbers of ports, and the same clock offset.

        Examples:
            >>> emulator.set_scenario(chanlab.Scenario.from_profile("ETU", max_doppler_hz=300))
        """
        self._controller.change({"scenario": scenario})


def controller_of(channel: LiveSettings) -> Controller:
    return channel._controller
