"""What the code that GRC generates calls. Such code must keep running, so this is stable."""

from typing import Any

from .blocks.live_control import changed
from .models.errors import InputError
from .models.scenario import Scenario


def scenario(
    *,
    profile: str | None = None,
    file: str | None = None,
    inputs: int,
    outputs: int,
    keys: dict[str, Any],
    **controls: Any,
) -> Scenario:
    """A profile gets antennas for its ports, or polarisations if it has a coupling."""
    controls = {name: value for name, value in controls.items() if value is not None}
    if file is not None:
        result = Scenario.load(file).replace(**keys)
    else:
        ports: dict[str, Any] = {"antennas": {"tx": inputs, "rx": outputs}}
        if "cross_coupling_db" in controls or "polarization" in keys:
            slants = {"tx_slants_deg": (0, 90)[:inputs], "rx_slants_deg": (0, 90)[:outputs]}
            ports = {"polarization": slants}
        result = Scenario.from_dict({"profile": profile, **ports, **keys})
    if (result.inputs, result.outputs) != (inputs, outputs):
        raise InputError(
            f"the scenario has {result.inputs} inputs and {result.outputs} outputs; "
            "set the block's Inputs and Outputs to match"
        )
    return changed(result, controls)
