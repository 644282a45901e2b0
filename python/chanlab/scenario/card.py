"""A scenario in a line, and as the tables that a notebook shows."""

from ..base.brief import brief
from ..base.delay_moments import delay_moments
from ..base.errors import InputError
from ..base.html_card import Card
from ..base.units import counted, quantity
from .placed_path import PlacedPath
from .schema import Scenario
from .settings import Setting, delays_and_powers, each_setting
from .sources import profiles
from .sources.keys import source_key

_LETTERS_IN_CELL = 160
_PATH_COLUMNS = ("Path", "Delay", "Power", "Spectrum", "")
_IN_COLUMNS = ("delay_s", "power_db", "spectrum")


def headline(scenario: Scenario) -> str:
    """Names the paths, the motion, the noise and the interference, and reads no file for that."""
    parts = []
    if scenario.paths:
        parts.append(counted(len(scenario.paths), "path"))
    elif source := source_key(scenario):
        parts.append(scenario.profile or source)
    if scenario.timeline:
        parts.append(counted(len(scenario.timeline), "stage"))
    if scenario.max_doppler_hz is not None:
        parts.append(f"Doppler {quantity(scenario.max_doppler_hz, 'Hz', 4)}")
    if scenario.speed_m_s is not None:
        parts.append(f"{scenario.speed_m_s:.4g} m/s")
    if scenario.noise and scenario.noise.snr_db is not None:
        parts.append(f"SNR {scenario.noise.snr_db:g} dB")
    if scenario.interference:
        parts.append(counted(len(scenario.interference), "interferer"))
    return ", ".join(parts)


def _path_row(number: int, path: PlacedPath) -> tuple[str, ...]:
    keys = path.keys
    others = {name: each for name, each in keys.to_dict().items() if name not in _IN_COLUMNS}
    if path.waves:
        others.pop("los_doppler_ratio", None)  # It follows from the direction of travel.
    return (
        str(number),
        quantity(keys.delay_s, "s", 5),
        f"{round(keys.power_db, 1) + 0.0:.1f} dB",
        "waves" if path.waves else keys.spectrum,
        brief(others, _LETTERS_IN_CELL)[1:-1].replace("'", ""),
    )


def _fixed_setting(scenario: Scenario, seed: int | None) -> Setting | None:
    """Returns None unless one list of paths holds for the whole run."""
    is_listed = scenario.profile or scenario.paths
    is_played = scenario.replay or scenario.imported
    if scenario.timeline or scenario.walk or is_played or (seed is None and not is_listed):
        return None
    setting = next(each_setting(scenario, seed or 0))
    return None if setting.hops else setting


def _derived_rows(scenario: Scenario, setting: Setting | None) -> list[tuple[str, str]]:
    rows = [
        ("Ports", f"{counted(scenario.inputs, 'input')}, {counted(scenario.outputs, 'output')}")
    ]
    if scenario.profile:
        rows.append(("Standard", profiles.load(scenario.profile).standard))
    if setting:
        _, spread_s = delay_moments(*delays_and_powers(setting.paths))
        rows.append(("RMS delay spread", quantity(spread_s, "s", 4)))
    if setting and setting.max_doppler_hz and scenario.max_doppler_hz is None:
        rows.append(("Maximum Doppler shift", quantity(setting.max_doppler_hz, "Hz", 4)))
    return rows


def scenario_card(scenario: Scenario, title: str, seed: int | None = None) -> Card:
    """Paths that a seed draws are listed only if that seed is known."""
    card, setting, rows = Card(title), None, []
    try:
        setting = _fixed_setting(scenario, seed)
        rows = _derived_rows(scenario, setting)
    except InputError as error:  # A file may be missing, and the keys are still worth seeing.
        card.add_warnings([error])
    keys = scenario.to_dict()
    for name in ("version", "paths") if setting else ("version",):
        keys.pop(name, None)
    card.add_table([*((name, brief(each, _LETTERS_IN_CELL)) for name, each in keys.items()), *rows])
    if setting:
        card.add_table([_path_row(*each) for each in enumerate(setting.paths, 1)], _PATH_COLUMNS)
    return card
