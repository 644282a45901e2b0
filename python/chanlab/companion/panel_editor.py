"""What Companion's editor asks about a Channel Panel."""

from ..base.notices import Notice
from .editor import Fields, edited_block, flag_problem

_CHANNELS = ("chanlab_fading_channel", "chanlab_network_channel")


def names_a_channel(fields: Fields) -> bool:
    if (block := edited_block()) is None:
        return True
    name, flowgraph = str(fields["channel"]), block.parent_flowgraph
    if "qt_gui" not in flowgraph.get_option("generate_options"):
        return flag_problem(Notice("panel_needs_window"))
    channels = {each.name: each for each in flowgraph.blocks if each.key in _CHANNELS}
    if not channels:
        return flag_problem(Notice("panel_without_channel"))
    if name not in channels:
        return flag_problem(Notice("panel_names_no_channel", name=name, channels=sorted(channels)))
    if not channels[name].enabled or channels[name].get_bypassed():
        return flag_problem(Notice("panel_channel_is_off", name=name))
    # Companion orders the blocks by the ids in their code, from which it first cuts a block's own.
    if block.name in name:
        return flag_problem(Notice("panel_id_in_channel_id", own=block.name, name=name))
    return True
