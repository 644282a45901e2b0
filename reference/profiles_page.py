"""docs/reference/profiles.md"""

from gnuradio.chanlab.base.units import quantity
from gnuradio.chanlab.scenario.profile_list import describe_all
from gnuradio.chanlab.scenario.sources.profiles import load

from .markdown import code, inline, link, page, table
from .ranges import number_text

_HEAD = """\
Use this page to choose a standard channel, or to see its paths. A profile is a table of paths from
a standard. A preset is a ready-made channel of another kind, such as plain noise or a high-speed
train. Both are named in the same way, in any letter case: `--profile EVA` for a command,
`profile: EVA` in a scenario file, and `chanlab.Scenario.from_profile("EVA")` in Python.
`chanlab profiles` lists them too, and `chanlab profiles EVA` shows one.

The RMS delay spread is the standard deviation of the paths' delays, weighted by their powers. A
profile's own Doppler is the maximum Doppler shift that holds unless you give another. **A profile
that has none does not fade until you give a Doppler shift or a speed.** The powers are as the
standard lists them; by default the emulator scales them to sum to 1. The
[scenario keys](scenario.md#paths) explain the spectra and the other keys of a path. A path of
`waves` is a [cluster](../antennas.md#clustered-delay-lines), with its azimuths and zenith angles of
departure and of arrival."""


def _value_text(value):
    if isinstance(value, dict):
        return f"{{{_keys_text(value)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value_text, value))}]"
    return value if isinstance(value, str) else number_text(value)


def _keys_text(keys):
    return ", ".join(f"{name}: {_value_text(value)}" for name, value in keys.items())


def _index(profiles):
    rows = [
        (
            link(code(each["name"]), each["name"]),
            inline(each["standard"]),
            str(
                hopping.paths if (hopping := load(each["name"]).birth_death) else len(each["paths"])
            ),
            quantity(each["rms_delay_spread_s"], "s"),
            "–" if each["max_doppler_hz"] is None else f"{each['max_doppler_hz']:g} Hz",
        )
        for each in profiles
    ]
    return table(("Name", "Standard", "Paths", "RMS delay spread", "Own Doppler"), rows)


def _path_row(path):
    rest = dict(path)
    delay = quantity(rest.pop("delay_s"), "s", 5)
    power = f"{round(rest.pop('power_db'), 1) + 0.0:.1f} dB"  # the sum turns -0.0 into 0.0
    return delay, power, code(rest.pop("spectrum")), code(_keys_text(rest)) if rest else ""


def _section(described):
    profile = load(described["name"])
    facts = [f"{profile.standard}.", profile.note]
    if correlation := profile.rx_envelope_correlation:
        facts.append(f"The envelopes at two receiving antennas correlate by {correlation:g}.")
    if hopping := profile.birth_death:
        every = quantity(hopping.hop_s, "s")
        facts.append(f"{hopping.paths} paths hop among these delays, one every {every}.")
    yield f"### {code(described['name'])}"
    yield inline(" ".join(filter(None, facts)))
    yield table(("Delay", "Power", "Spectrum", "Other keys"), map(_path_row, described["paths"]))


def text():
    lists = describe_all()
    blocks = [_HEAD, "## Standard profiles", _index(lists["profiles"])]
    blocks += ["## Presets", _index(lists["presets"]), "## The paths of each"]
    for described in (*lists["profiles"], *lists["presets"]):
        blocks += _section(described)
    return page("Profiles", "the files in scenario/data/", blocks)
