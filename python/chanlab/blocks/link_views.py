"""The links inside a channel's block, for a panel."""

from ..base.errors import refusal
from ..emulator.link_view import LinkView
from ..emulator.live_control import controller_of
from ..network.air import Air
from ..network.array_network import air_of
from .fading_channel import fading_channel
from .network_channel import network_channel


def link_views(block: object) -> tuple[list[LinkView], Air | None]:
    """Returns a new view of each link, and the air of a network."""
    if isinstance(block, fading_channel):
        return [controller_of(block).view()], None
    if isinstance(block, network_channel):
        air = air_of(block.network)
        return air.views(), air
    raise refusal("not_a_channel_block", block=block)
