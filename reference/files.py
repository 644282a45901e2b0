"""Each generated file, and the function that gives its text."""

from pathlib import Path

from . import (
    blocks_page,
    commands_page,
    json_schema,
    network_page,
    profiles_page,
    scenario_page,
    warnings_page,
)

DOCS = Path(__file__).resolve().parents[1] / "docs"
FILES = {
    "reference/scenario.md": scenario_page.text,
    "reference/network.md": network_page.text,
    "reference/profiles.md": profiles_page.text,
    "reference/commands.md": commands_page.text,
    "reference/warnings.md": warnings_page.text,
    "reference/blocks.md": blocks_page.text,
    "scenario.schema.json": json_schema.text,
}
