"""The Channel Panel's block."""

from gnuradio import gr

from .fading_channel import fading_channel
from .link_views import link_views
from .network_channel import network_channel


class channel_panel(gr.hier_block2):  # type: ignore[misc]
    """Shows a channel's true gains and levels, with controls. A QApplication must exist first.

    It has no streams, and needs no connection. It reads the channel apart from the stream, and
    draws less often on a slow machine, so it takes under a tenth of a core.

    Args:
        channel: The fading_channel or the network_channel to show and to change.

    Attributes:
        widget: The QWidget to show, or to put in a layout.

    Examples:
        >>> from PyQt5 import QtWidgets
        >>> application = QtWidgets.QApplication.instance() or QtWidgets.QApplication([])
        >>> channel = chanlab.fading_channel(scenario, 1e6)
        >>> panel = chanlab.channel_panel(channel)
        >>> panel.widget.show()
    """

    def __init__(self, channel: fading_channel | network_channel) -> None:
        from ..report.live.channel.view import ChannelPanel

        views, air = link_views(channel)
        no_streams = gr.io_signature(0, 0, 0)
        super().__init__("channel_panel", no_streams, no_streams)
        self.widget = ChannelPanel(views, air)
