# The words of each notice, by its code. base/notices.py describes the marks in them.

errors:
  not_a_channel_block: "{block:shown} has no channel to show; give a fading_channel or a
    network_channel"
  bad_message: found {message:shown}; send a dictionary or a (key . value) pair
  clock_offset_not_aligned: clock_offset_ppm is {clock_offset:g}, which changes the stream's length,
    so it cannot be aligned; remove that, or aligned and length_tag
  no_links: the network has no links, so it passes nothing; add one
  network_rate_differs: the sample rate is {flowgraph_hz:.10g} Hz, but the network's is
    {own_hz:.10g} Hz; give both the same
  not_a_network: network is {network:shown}; make one with Network.load
  transmit_needs_tuning: nothing is sent to {address} without a frequency and a gain; give both
  empty_folder_name: folder is empty; name one
  cw_has_no_sweep: a CW probe has no delay to slide through; use a code
