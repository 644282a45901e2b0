"""Compares the output that the manual shows with what a command printed."""

import re

NUMBER = re.compile(r"[-+]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?")
ELLIPSIS = re.compile(r"\.\.\.|…")


def _last_digit(number):
    digits, _, exponent = number.partition("e")
    return 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))


def _is_near(shown, printed):
    """A count is exact. Another processor may round a measured figure the other way."""
    difference = abs(float(shown.replace(",", "")) - float(printed.replace(",", "")))
    return difference <= (1.01 * _last_digit(shown) if "." in shown else 0)


def _words(line):
    return " ".join(NUMBER.sub(" # ", line).split())


def _matches(shown, printed, numbers_vary):
    if ELLIPSIS.search(shown):
        parts = (re.escape(_words(part)) for part in ELLIPSIS.split(shown))
        return bool(re.fullmatch(".*".join(parts), _words(printed)))
    if _words(shown) != _words(printed):
        return False
    return numbers_vary or all(map(_is_near, NUMBER.findall(shown), NUMBER.findall(printed)))


def lines_not_printed(shown, printed, numbers_vary):
    """A page may leave lines out, and the two output streams may come in either order."""
    lines = printed.splitlines()
    return [
        line
        for line in filter(str.strip, shown.splitlines())
        if not any(_matches(line, each, numbers_vary) for each in lines)
    ]
