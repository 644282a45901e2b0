"""An extension of mkdocstrings, which reads the source and so takes each key(...) for a default."""

import dataclasses
import inspect

import griffe
from gnuradio import chanlab


class KeyDefaults(griffe.Extension):
    def on_package(self, *, pkg, **_):
        for name in chanlab.__all__:
            if dataclasses.is_dataclass(kind := getattr(chanlab, name)):
                true_parameters = inspect.signature(kind).parameters
                for shown in list(pkg[name].parameters)[1:]:
                    true = true_parameters[shown.name]
                    shown.default = None if true.default is true.empty else repr(true.default)
