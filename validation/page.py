"""Writes docs/validation.md and its pictures."""

from . import ccir, conditions, fading, modems, sounder
from .tools import DOCS

HEAD = """# Validation

`scripts/validate` measures everything here and writes this page, in about ten minutes. Black or
dashed lines are theory, and points are the product's output. Every run is seeded."""
SECTIONS = (
    fading.spectra,
    fading.envelopes,
    conditions.sounder_over_the_air,
    sounder.classical_correlator,
    modems.reference_modems,
    ccir.error_floor,
    ccir.diversity,
)

if __name__ == "__main__":
    parts = [HEAD]
    for section in SECTIONS:
        print(f"Measuring {section.__name__.replace('_', ' ')}", flush=True)
        parts.append(section())
    (DOCS / "validation.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")
