"""What is drawn of each link, whether we measured it or another instrument did."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

from ..analysis.analysis_result import Analysis
from ..analysis.channel_statistics import Measurement
from ..analysis.delay.delay_profile import DelayProfile
from ..analysis.doppler.spectrum import doppler_spectra
from ..analysis.instruments.imported_file import Imported
from ..analysis.sounding import Link, SoundingFigures
from ..base.notices import Notice
from .run_overview import RunOverview, overview_of_file, overviews_of
from .tap_maps import Scattering, cropped, scattering_of, shown_taps


@dataclass(frozen=True)
class LinkView:
    """A link that shows the probe."""

    name: str  # This is empty if there is no other link.
    colour: str
    measurement: Measurement
    overview: RunOverview
    scattering: Callable[[], Scattering | None]
    followed_share: float = 1.0  # of the snapshots, from which the Doppler spectra come

    @property
    def profile(self) -> DelayProfile:
        return self.measurement.profile

    @property
    def why_no_doppler(self) -> Notice | None:
        return self.measurement.doppler_figures.doppler_spread_hz.withheld

    @property
    def is_tone(self) -> bool:
        return self.measurement.is_of_a_tone


def link_name(link: Link, figures: SoundingFigures) -> str:
    if len(figures.links) == 1:
        return ""
    return f"Transmitter {link.transmitter} to receiver {link.receiver}"


def followed_share(link: Link) -> float:
    """Of a long run only an even sample of unbroken blocks is followed in time."""
    return len(link.history.rows) * link.history.snapshots_per_row / link.profile.snapshots


def _scattering_of_file(imported: Imported) -> Scattering | None:
    responses, step_s = imported.signal.responses, imported.measurement.step_s
    if responses is None or not step_s:
        return None
    taps = shown_taps(imported.signal.profile)
    spectra = doppler_spectra(responses[:, taps].astype(complex), imported.runs, step_s)
    return cropped(spectra) if spectra else None


def link_views(analysis: Analysis) -> list[LinkView]:
    """The first is the main link, whose figures the result gives."""
    source = analysis.source
    if isinstance(source, Imported):
        scattering = functools.partial(_scattering_of_file, source)
        return [LinkView("", "C0", analysis.measurement, overview_of_file(source), scattering)]
    figures = source.figures
    overviews = overviews_of(figures, source.batches())
    return [
        LinkView(
            name=link_name(link, figures),
            colour=f"C{index}",
            measurement=analysis.measurement if link is figures.main else Measurement.of_link(link),
            overview=overview,
            scattering=functools.partial(scattering_of, link, overview.taps),
            followed_share=followed_share(link),
        )
        for index, (link, overview) in enumerate(zip(figures.links, overviews, strict=True))
        if overview
    ]
