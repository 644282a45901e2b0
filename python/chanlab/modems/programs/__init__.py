"""Modems that are programs, which run at either end of `emulate`."""
