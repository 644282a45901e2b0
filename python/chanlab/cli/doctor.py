"""Check the installation, and say how to mend it."""

import argparse
import importlib

from ..base.errors import RunError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(arguments: argparse.Namespace) -> None:
    if not importlib.import_module("chanlab_start").doctor():
        raise RunError("the installation is broken; see the remedies above")
