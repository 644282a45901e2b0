"""What a column or an array holds, by its name. Every reader of tables takes its names from here.

A list of rays must name each column plainly, since one that is misread would change the channel.
The other readers look for a role in any part of a name, since loggers and instruments are wordy.
"""

import enum
import re
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from .unit_names import is_unit, words_of

_MOSTLY = 0.75  # With more of a gain's values than this at or under 0, they are in dB.


def _word(*starts: str) -> str:
    return rf"(?<![a-z])(?:{'|'.join(starts)})"


def _named(wanted: str, unwanted: str) -> str:
    return f"^(?!.*(?:{unwanted})).*(?:{wanted})"


_END = "(?![a-z])"
# Other things that a log or a link budget lists beside the levels.
_NO_LEVEL = "|".join(
    (
        "packet|frame|noise|interf|snr|sinr|quality|sensitiv|thresh|batter|height|antenna|cable",
        "feeder|connector|return|attenuator|dist|free.?space|fspl|predict|model|std|sigma|%",
        "hata|okumura|cost.?231|theor|expected|simulat",
        _word(
            *(f"{each}{_END}" for each in ("pkt", "rate", "ratio", "id", "lat", "lon", "x", "y"))
        ),
    )
)
_SENT = rf"{_word('tx', 'transmit', 'sent', 'output')}|{_word('p_?tx?', 'e?i?rp')}{_END}"
_RECEIVED = f"rss|rsrp|receiv|{_word('rx', 'p_?rx?' + _END)}"
_POWER = f"po?we?r|level|{_word('p_?tx?', 'e?i?rp', 'dbm', 'dbw', 'm?w')}{_END}"
# A drive test logs the phone's own power too, which has no part in the level that it receives.
_UPLINK = f"uplink|pusch|pucch|phone|handset|{_word('ue', 'ms', 'ul')}{_END}"
_NOT_SENT = f"{_NO_LEVEL}|{_RECEIVED}|{_UPLINK}|gain|loss"
_OF_GAIN = r"(a|h|gain|coeff|coefficient)"
_NUMBER = r"( (no|nr|number|index|idx|id))?"
_ANTENNA = r" ?(ant|antenna|port|element)?"
_POSITION = r"([rt]x )?([xyz]|lat(itude)?|lon(gitude)?|alt(itude)?|height)"
_PATH_GAIN = "(path|channel).?gain|s21"


class Names(NamedTuple):
    part: str = "(?!)"  # This is searched for in a name, in any letter case.
    plain: str = "(?!)"  # This matches all the words of a name, without its unit.


class Role(enum.Enum):
    # The axes of a response, and the numbers of a ray.
    DELAY = Names(
        r"delay|^tau|^τ|^toa\b",
        r"((path|ray|tap|excess|propagation) )?delay|tau|τ|toa|time of arrival",
    )
    FREQUENCY = Names(r"freq|^f\b|^f_")
    SUBCARRIER = Names(r"sub.?carrier|^tone")
    TIME = Names(r"time|^t\b|^t_", r"t|time|time ?stamp")
    DOPPLER = Names("doppler")
    SNAPSHOT = Names(plain=rf"(snapshot|snap|step|time ?step|frame){_NUMBER}|time (index|idx)")
    RX = Names(plain=rf"(rx{_ANTENNA}|output){_NUMBER}")
    TX = Names(plain=rf"(tx{_ANTENNA}|input){_NUMBER}")
    PATH = Names(plain=rf"(path|ray|tap){_NUMBER}")
    ROW_NUMBER = Names(
        plain=r"(i|tap|path|ray|cluster|index|idx|id|no|nr|n|num|number|unnamed|0| )*"
    )

    # The forms of a complex gain.
    REAL = Names(r"real|\bre(\b|_)", rf"({_OF_GAIN} )?(re|real)( part| {_OF_GAIN})?")
    IMAGINARY = Names(
        r"\bim(ag\w*|\b|[_\d])|_im|^q\b|^q[_\d]|quadrature",
        rf"({_OF_GAIN} )?(im|imag|imaginary)( part| {_OF_GAIN})?",
    )
    GAIN = Names("gain|mag|abs", rf"((complex|path) )?{_OF_GAIN}")
    AMPLITUDE = Names(r"(?<!s)amp|mag|abs|^rho", "amplitude|amp|magnitude|mag|abs")
    POWER = Names(r"po?we?r|pdp|level|energy", r"((path|received|rx|relative) )?(power|pwr|level)")
    LOSS = Names("loss|atten", r"(path ?)?loss|attenuation")
    PHASE = Names(r"(?<!in)(?<!in[- ])phase|angle|^theta|^phi\b|^arg\b", rf"({_OF_GAIN} )?phase")
    RESPONSE = Names(r"\bre\d|_re|^[ih](\b|[_\d])|in.?phase|db|coef|cir|s\d\d")

    # What stands beside the gains, and is none.
    TAP_PROPERTY = Names(
        r"doppler|spectrum|^k\b|^k_|k.?factor|rice|ricia|[az]o[ad]\b|[az]o[ad]_|arrival|departure|"
        r"azimuth|elevation|xpr|snr|speed"
    )
    POSITION = Names(plain=_POSITION)
    RAY_LABEL = Names(
        plain=rf"|unnamed \d+|id|index|no|row|cluster{_NUMBER}|name|label|type|kind|description|"
        r"(note|comment|remark)s?|n?los|(num )?(bounces|interactions|reflections)|distance|length|"
        r"[aze]o[ad]( (az|el|azimuth|elevation|zenith|phi|theta))?|(theta|phi) [rt]|"
        rf"(azimuth|elevation|zenith)( of)?( arrival| departure)?|{_POSITION}"
    )
    MEASUREMENT_SET = Names(
        r"^(carrier.|cent(re|er).)?freq|^band|^site|^floor|^model|^profile|^scenario|^environment|"
        r"^build|^cell|^pci|^gateway|^n?los\b|^polari"
    )

    # The levels of a log or a link budget.
    PATH_LOSS = Names(
        _named(
            f"(path|propagation|transmission).?loss|{_word('pl')}{_END}|^(loss|attenuation)\\W*_?db",
            _NO_LEVEL,
        )
    )
    RECEIVED_LEVEL = Names(_named(_RECEIVED, f"{_NO_LEVEL}|gain|loss|atten"))
    SOME_LEVEL = Names(_named(f"level|signal|power|strength|{_PATH_GAIN}", f"{_NO_LEVEL}|{_SENT}"))
    SOME_LOSS = Names(_named("loss|atten", f"{_NO_LEVEL}|{_SENT}|{_word('rx')}"))
    NO_RECEIVED_LEVEL = Names(f"{_NO_LEVEL}|{_SENT}")
    PATH_GAIN = Names(_PATH_GAIN)
    TX_POWER = Names(f"^(?!.*(?:{_NOT_SENT}))(?=.*(?:{_SENT}))(?=.*(?:{_POWER}))")
    BUDGET_TERM = Names("(?<!path.)(?<!channel.)gain|(cable|feeder|connector).?loss")

    # Where a measurement was made.
    DISTANCE = Names(r"dist|range|sep|^d\b|^d_|^(kilo)?met(er|re)|^feet|^miles?\b|^km\b")
    LATITUDE = Names("^lat")
    LONGITUDE = Names("^lon|^lng")
    X = Names(r"^x(\b|_)")
    Y = Names(r"^y(\b|_)")
    Z = Names(r"^z(\b|_)")
    FILE = Names("^file|^name|^record")
    BUILDING = Names("^build|^house")
    LOCATION = Names("^loc|^area")
    PLACE = Names("^place|inside|outside|indoor|outdoor")
    SCAN = Names("^scan|^polar")
    SIDE = Names(r"^side|^fac(e|ing)|^front|^incident")

    def is_part_of(self, name: str) -> bool:
        return bool(re.search(self.value.part, name, re.I))

    def is_all_of(self, name: str) -> bool:
        words = words_of(name)
        while len(words) > 1 and is_unit(words[-1]):
            words.pop()
        return bool(re.fullmatch(self.value.plain, " ".join(words)))


# Loggers write several times. The first of these names that a column has is the track's.
TIME_STAMPS = (
    *(r"^(time|t|utc)$", r"^(utc|gps).?time", r"^(time|t)[ _]?[(\[]?(s|ms|min|h|utc)\b"),
    *(r"^(date.?time|timestamp)$", r"stamp|date.?time", r"elapsed|^sec", r"time"),
)
DATES = (r"^date$", r"^(utc|gps).?date$")
# The first of these names that a column has divides a campaign's recordings into groups.
GROUP_NAMES = (
    *(r"^group", r"(?<![a-z])n?los(?![a-z])|sight|^obstruct"),
    r"^(condition|class|category|type|kind|environment|scenario|zone|building|floor)(?![a-z])",
)


def has_role(name: str, *roles: Role) -> bool:
    return any(role.is_part_of(name) for role in roles)


def likely_scale(name: str, values: Array) -> str | None:
    """Tells whether real values with no unit are in "dB", "linear" powers, or else amplitudes.

    A power cannot be negative, and the signs of a gain would be mixed.
    """
    finite, is_power = values[np.isfinite(values)], Role.POWER.is_part_of(name)
    is_mostly_negative = Role.GAIN.is_part_of(name) and np.sum(finite <= 0) > _MOSTLY * len(finite)
    if Role.LOSS.is_part_of(name) or ((finite < 0).any() and (is_power or is_mostly_negative)):
        return "dB"
    return "linear" if is_power else None
