"""Writes docs/validation.md, docs/validation-receivers.md and their pictures."""

from . import (
    arrivals,
    ccir,
    directions,
    fading,
    imported,
    interference,
    link_scores,
    modems,
    path_loss,
    satellites,
    sounder,
)
from .tools import DOCS

CHANNELS_HEAD = """# Validation of the channels

Use this page to judge how far you can trust the emulator's fading, geometry and path loss.
[Validation of the receivers](validation-receivers.md) does the same for the sounder, the error
rates and diversity. Each section gives the product a case whose answer is known, and sets the
result beside that answer. All of it is [simulation](limits.md#what-has-not-been-tried).

In the pictures, black or dashed lines are theory, and points are the product's output. To measure
everything again, run `scripts/validate` in the checkout. It takes about ten minutes, and writes
both pages and their pictures. Every run has a fixed seed. For a check that takes seconds, follow
[Test a modem](tutorials/test-a-modem.md)."""
CHANNELS = (
    fading.spectra,
    fading.envelopes,
    interference.interferers,
    imported.imported_rays,
    satellites.passes,
    directions.clustered,
    directions.wifi,
    directions.single_bounce,
    arrivals.two_state_arrivals,
    path_loss.knife_edges,
    path_loss.walfisch_bertoni,
    path_loss.environments,
)
RECEIVERS_HEAD = """# Validation of the receivers

Use this page to judge how far you can trust the sounder, the error rates and diversity. Its cases
are simulated, and have known answers. [Validation of the channels](validation.md) covers the
emulator, and says how to read the pictures and how to measure everything again."""
RECEIVERS = (
    link_scores.sounder_over_the_air,
    sounder.classical_correlator,
    modems.reference_modems,
    ccir.error_floor,
    ccir.diversity,
    ccir.dipole_handset,
)


def write(name, head, sections):
    parts = [head]
    for section in sections:
        print(f"Measuring {section.__name__.replace('_', ' ')}", flush=True)
        parts.append(section())
    (DOCS / name).write_text("\n\n".join(parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write("validation.md", CHANNELS_HEAD, CHANNELS)
    write("validation-receivers.md", RECEIVERS_HEAD, RECEIVERS)
