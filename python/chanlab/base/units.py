"""Quantities and names as people read them."""

_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"), (1.0, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n"))


def prefix_for(value: float) -> tuple[float, str]:
    return next((pair for pair in _PREFIXES if abs(value) >= pair[0] * 0.9995), _PREFIXES[-1])


def quantity(value: float, unit: str, digits: int = 3) -> str:
    scale, prefix = prefix_for(value) if abs(value) > 1e-12 else (float("inf"), "")
    return f"{value / scale + 0.0:.{digits}g} {prefix}{unit}"


def level_text(level_db: float | None) -> str:
    return "silent" if level_db is None else f"{round(level_db, 1) + 0.0:.1f} dB"


def printable(text: str) -> str:
    return "".join(each if each.isprintable() else "?" for each in text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shown(value: object) -> str:
    """Writes a value for a message: short, and with no control characters."""
    if value is None:
        return "empty"
    if isinstance(value, float):
        return f"{value:g}"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
