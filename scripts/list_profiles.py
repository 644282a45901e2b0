"""Writes the Fading Channel block's list of profiles, from the profiles' own data.

.venv/bin/python scripts/list_profiles.py
"""

import json
import re
from pathlib import Path

from gnuradio.chanlab.scenario.sources import profiles

BLOCK = Path(__file__).parents[1] / "grc/chanlab_fading_channel.block.yml"
OTHER_SOURCES = {
    "own": "Own paths",
    "file": "Scenario file",
    "replay": "Replay a sounding",
    "variable": "Named by a variable",
}
# In the order of the list. A profile is in the first group whose pattern its standard has.
GROUPS = {
    "Basic": r"^No fading|^Clarke",
    "Train": r"high-speed train",
    "Moving": r"moving propagation|birth-death",
    "LTE": r"TS 36\.",
    "Satellite": r"38\.811|38\.101-5",
    "5G": r"T[SR] 38\.",
    "Wi-Fi": r"802\.11",
    "ITU": r"M\.1225",
    "GSM": r"COST 207",
    "Fixed": r"802\.16",
    "HF": r"F\.1487|CCIR",
    "Other": r"",
}


def group_of(name):
    standard = profiles.load(name).standard
    return next(group for group, pattern in GROUPS.items() if re.search(pattern, standard))


def label_of(name):
    own_hz = profiles.load(name).max_doppler_hz
    return f"{group_of(name)}: {name}" + (f", {own_hz:g} Hz" if own_hz else "")


def updated(definition):
    names = sorted(profiles.names(), key=lambda name: (list(GROUPS).index(group_of(name)), name))
    labels = OTHER_SOURCES | {name: label_of(name) for name in names}
    lines = ["  options:", *(f"  - {name}" for name in labels), "  option_labels:"]
    lines += [f"  - {json.dumps(label)}" for label in labels.values()]
    between_marks = r"(?s)(list_profiles\.py[^\n]*\n).*?(  # End of the list)"
    return re.sub(between_marks, "\\1" + "\n".join(lines) + "\n\\2", definition)


if __name__ == "__main__":
    BLOCK.write_text(updated(BLOCK.read_text()))
