# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  frozen_link: it has no Doppler, so it is one frozen draw; give max_doppler_hz
  angles_not_turned: the nodes' positions do not turn its angles, so panels, beams and travel count
    from the line between the two nodes; give each link its own
  nodes_too_near: "{first} and {second} come nearer than {nearest_m:g} m, and there the loss is that
    at {nearest_m:g} m; give them different heights"
  node_without_link: it has no link, so it hears nobody and nobody hears it
  input_missing: "sends: there is no file {address} yet"
  node_never_joined: "{name} never joined; check its ports"
  late_samples_dropped: "{name} began to send after it had begun to listen, as srsRAN does, so its
    first {dropped:,} samples came too late and were left out; its timing was kept"
  sender_ended_early: "{name} ended after {samples:,} of the {total:,} samples, and was silent from
    then on; give a file loop: true to repeat it"
  sender_far_from_unit_power: "{name} sent a mean power of {level_db:.1f} dB, and noise_db is
    against a power of 1; give it signal_power: keyed, or signal_power: 1 to keep its level"
  pipe_reader_left: the reader of {name}'s pipe went away, which ended the run

errors:
  network_in_use: this Network is in use by {user}; load another
  no_such_link: no link leads from {sender} to {receiver}, which hears {heard}; name a link of the
    network
  snr_of_several_links: snr_db sets the noise of {receiver} for one link, but several lead there; name
    one with from and to, or give noise_db
  node_has_no_such_links: no link leads {end} {names:list}; name another node
  senders_not_a_dictionary: the input is {samples:shown}; give a dictionary of arrays, by the
    senders' names
  bad_sender_shape: "{name} has shape {shape}; give shape {wanted}"
  senders_differ_in_length: "the senders differ in length: {lengths}; pad the shorter with zeros"
  network_loss_needs_carrier: path_loss needs carrier_hz; add it beside sample_rate_hz
  nodes_not_named: "nodes is {value:shown}; give each under its name, as in 'phone: {{...}}'"
  too_many_nodes: there are {count:,} nodes; the limit is {most_nodes}
  bad_node_name: a node is named {name:shown}; give 1 to {longest_name} printable characters
  port_used_twice: "{side} uses {socket}, as {user} does; give each end its own port"
  links_not_a_list: links is {value:shown}; give a list, with a dash before each link
  link_twice: "{label} already leads from {sender} to {receiver}; keep one"
  position_needs_loss: "{key} does nothing without a model of loss; give the network path_loss and
    carrier_hz, or remove it"
  loss_needs_position: the network's path_loss needs its place; give it position_m or track_m
  reciprocal_antennas_differ: reciprocal needs the same antennas both ways, but {sender} sends on
    {senders} and receives on {receivers}; make them equal, or remove it
  node_antennas_differ: "{key} gives {name} {slants:of stream}, but elsewhere it has {ports}; give
    the node and all its links the same number of antennas"
  path_loss_twice: path_loss is given for the whole network; remove the link's own
  geometry_twice: "{name} has a geometry of its own; remove it, or the nodes' positions"
  bad_node_list: "{key} is {value:shown}; give a node's name, or a list of names"
  unknown_node: "{key} has the {error}"
  node_twice: "{key} names {name} twice; name each node once"
  between_one_node: between names one node; give two or more, as in [station, phone]
  link_without_nodes: a link names its nodes in one of two ways; give between, or from and to
  link_to_itself: to names {both}, which is also the sender; name another node
  key_not_for_link: "{name} {advice}"
  link_without_channel: "it has no channel; give a profile or paths, or profile: AWGN for a plain
    gain"
  stage_noise_in_link: "timeline[{index}]: noise {advice}"
  clock_offset_in_network: "radio: clock_offset_ppm cannot be used in a network, whose nodes share
    one sample clock; remove it"
  node_only_receives: "{sender} only receives; give it sends, or link other nodes"
  node_only_sends: "{receiver} only sends; give it receives, or link other nodes"
  reciprocal_one_way: reciprocal needs a link both ways; give between in place of from and to
  bad_address: the address is {address:shown}; name a file, or give zmq:PORT
  radio_needs_frequency: "a radio needs its frequency; write {{address: ..., frequency_hz: ...,
    gain_db: ...}}"
  real_format: format is {format}, which is real; give complex samples
  key_unused: "{name} is for {what}; remove it"
  times_not_rising: "{name} has time {after:g} after {before:g}; make them rise"
  heights_incomplete: "{name} gives a height in only some rows; give it in all or none"
  node_too_fast: "{name} moves at {speed:.3g} m/s before time {after:g}, past the limit of
    {limit:g}; give each row as [seconds, metres, metres]"
  radio_needs_gain: receives names a radio, which sends nothing without gain_db; add it
  noise_needs_receiver: noise_db is for a node that receives; add receives, or remove it
  power_needs_sender: signal_power is for a node that sends; add sends, or remove it
  node_ports: "{name} has {ports} ports; give {wanted}, one for each antenna"
  control_port_taken: <control> is {address}, which {user} uses; give it its own port
  end_used_twice: "{user} uses {address} too; give each its own"
  node_without_end: it has neither sends nor receives; give it a file, or zmq:PORT, under one
  node_channels_differ: "{address} has {channels:of channel}, and the node sends on {ports:of
    antenna}; give the node antennas: {channels}, or send another file"
  recording_rate_differs: "{address} was recorded at {sample_rate_hz:.10g} Hz, and the network runs
    at {rate_hz:.10g}; resample it, or change sample_rate_hz"
  format_differs_from_name: format is {format}, but the name says {named}; change one
  endless_run: no sender ever ends, so the files would fill the disk; give a duration

phrases:
  belongs_to_receiver: belongs to a receiver, not to a link; remove it, and give the node noise_db
  belongs_to_sender: belongs to a sender, not to a link; move it to the node that sends
  signal_too_brief: a signal was too brief to measure
  no_signal: no signal
  no_noise: no noise or interference
  samples_not_finite: invalid samples
