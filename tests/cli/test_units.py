"""A flag takes the units of what it measures, and a range if it takes several values."""

import shlex

import pytest
from gnuradio.chanlab import cli
from gnuradio.chanlab.base.forms import Number
from gnuradio.chanlab.cli.parsing.units import BY_METAVAR

BER = "ber --modulation bpsk --symbol-rate 1e6 --profile EVA --ebn0 0"
PLAN = "plan --bandwidth 1e6 --max-delay 1e-6"


def parsed(line):
    """Returns the value of the line's last flag."""
    words = shlex.split(line)
    flag = next(word for word in reversed(words) if word.startswith("--")).partition("=")[0]
    return getattr(cli._parser(words).parse_args(words), flag[2:].replace("-", "_"))


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("bench --rate 10M", 10e6),
        ("bench --rate 30.72MS/s", 30.72e6),
        ("bench --rate 1.92Msps", 1.92e6),
        ("bench --rate 48K", 48e3),
        ("bench --rate '2 MHz'", 2e6),
        ("bench --rate=1e3kHz", 1e6),
        ("bench --rate 1_000_000", 1e6),
        ("bench --doppler 100mHz", 0.1),
        ("budget --frequency 2.4GHz", 2.4e9),
        ("budget --frequency 5.8ghz", 5.8e9),
        ("budget --frequency 915Mhz", 915e6),
        ("budget --delay-spread 300ns", 300e-9),
        ("budget --delay-spread 1.1us", 1.1e-6),
        ("budget --delay-spread 1.1\N{MICRO SIGN}s", 1.1e-6),
        ("budget --delay-spread 1.1\N{GREEK SMALL LETTER MU}s", 1.1e-6),
        ("budget --delay-spread 7u", 7e-6),
        ("budget --delay-spread 2ms", 2e-3),
        ("doctor --duration 2min", 120),
        ("budget --distance 5m", 5),
        ("budget --distance 1.5km", 1500),
        ("budget --tx-power 100mW", 20),
        ("budget --tx-power 1W", 30),
        ("budget --tx-power -3dBW", 27),
        ("budget --tx-power -7dBm", -7),
        ("budget --tx-gain 6dBi", 6),
        ("budget --required-snr -3.5dB", -3.5),
        ("budget --required-snr −3", -3),
        (f"{PLAN} --speed 72km/h", pytest.approx(20, rel=1e-15)),
        (f"{PLAN} --speed 60mph", pytest.approx(26.8224, rel=1e-15)),
        (f"{PLAN} --speed 3m/s", 3),
        (f"{BER} --bits 2.5M", 2_500_000),
        ("bench --seed 0xffffffffffffffff", 2**64 - 1),
        (f"{BER} --ebn0 0:5:20", [0, 5, 10, 15, 20]),
        (f"{BER} --ebn0 -5:5:10dB 13", [-5, 0, 5, 10, 13]),
        (f"{BER} --ebn0 10:-5:0", [10, 5, 0]),
        (f"{BER} --ebn0 0:0.1:0.3", [0, 0.1, 0.2, 0.3]),
        (f"{BER} --ebn0 0:4:10", [0, 4, 8]),
        (f"{BER} --ebn0 3:1:3", [3]),
        (f"{BER} --doppler 0:500:1k", [0, 500, 1000]),
        (f"{BER} --delay-spread 100ns:450ns:1us", [100e-9, 550e-9, 1e-6]),
    ],
)
def test_a_unit_or_a_range_gives_the_very_numbers_that_it_stands_for(line, value):
    assert parsed(line) == value


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bench --rate 300ns", "--rate is '300ns', which is a time; give a frequency"),
        ("bench --delay-spread 1MHz", "which is a frequency; give a time"),
        ("budget --required-snr 3dBm", "which is a power; give a ratio"),
        ("budget --tx-power 3dB", "which is a ratio in decibels; give a power"),
        ("budget --required-snr 3k", "--required-snr is '3k'; give a ratio"),
        (f"{PLAN} --speed 30km", "which is a distance; give a speed"),
        ("bench --rate 10m", "write 10MHz or 10mHz"),
        ("bench --rate 10mhz", "write 10MHz or 10mHz"),
        ("doctor --duration 5m", "write 5ms or 5min"),
        ("doctor --duration 5Ms", "write 5ms or 5min"),
        ("budget --tx-power 1MW", "write 1mW or 1kW"),
        ("budget --tx-power 0W", "above 0"),
        (f"{BER} --bits 1m", "write 1k or 1M"),
        (f"{BER} --bits 1.0001k", "give a whole number"),
        ("bench --rate 2,5M", "with no comma"),
        ("bench --rate fast", "--rate is 'fast'; give a frequency"),
        ("bench --rate 1e999G", "finite"),
        ("bench --rate 1e99999999999G", "give a frequency"),
        ("budget --frequency 2.4Hz", "--frequency is 2.4; give a value from"),
        ("bench --doppler 0:5:20", "--doppler is '0:5:20'; give a frequency"),
        (f"{BER} --ebn0 0:20", "START:STEP:STOP"),
        (f"{BER} --ebn0 0:20:5", "write 0:5:20"),
        (f"{BER} --ebn0 -10:10:2", "write -10:2:10"),
        (f"{BER} --ebn0 0:0:20", "does not lead"),
        (f"{BER} --ebn0 20:5:0", "does not lead"),
        (f"{BER} --ebn0 0:1e-999:1e999", "over 1,000 values"),
        (f"{BER} --delay-spread 100:100:500ns", "its own unit"),
        (f"{BER} --doppler -5:5:20", "--doppler is -5; give 0 or more"),
        ("analyze x --tx-position 2:21:30 48:51:24", "--tx-position is '2:21:30'"),
    ],
)
def test_a_wrong_unit_or_range_is_refused_with_the_remedy(command, line, message):
    assert command(*line.split()) == 2
    assert message in command.err


def test_every_flag_whose_metavar_names_a_unit_takes_its_examples():
    commands = next(each for each in cli._parser()._actions if each.choices).choices
    actions = [each for parser in commands.values() for each in parser._actions]
    measured = [each for each in actions if each.metavar in BY_METAVAR and each.type]
    assert len(measured) > 80
    for action in measured:
        assert isinstance(action.type.form, Number), action.option_strings
        assert action.type.quantity_of(action) is BY_METAVAR[action.metavar], action.option_strings
