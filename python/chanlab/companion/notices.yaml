# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  profile_doppler_replaced: Max Doppler is {max_doppler_hz:g} Hz, which replaces the {own_hz:g} Hz
    of {profile}; set it to Automatic to have the profile as its standard defines it

errors:
  keys_not_a_dictionary: found {keys:shown}; give a dictionary, as in dict(carrier_hz=900e6)
  snr_bandwidth_needs_snr: the SNR bandwidth needs an SNR; give one, or set the bandwidth to None
  shadowing_incomplete: shadowing needs both its size in dB and its distance; give both
  field_among_keys: "{key} has a field, and is among the keys; keep one"
  not_a_list_of_paths: "{option} is {value:shown}; give a list in square brackets, with a number for
    each of 1 to {most} paths"
  not_one_for_each_path: "{option} has {count:of value} for {paths:of delay}; give one for each"
  all_magnitudes_zero: every magnitude is 0, so nothing would come out; give one that is not
  fading_path_with_phase: a path that fades has a random phase, so its magnitude cannot be negative
    or complex; give its absolute value, or set the Doppler spectrum to "No fading"
  ports_differ: the scenario has {inputs} inputs and {outputs} outputs; set the block's Inputs and
    Outputs to match, or to Automatic
  true_gains_need_seed: the number of paths depends on the seed, so True gains needs one
  companion_missing: this GNU Radio lacks {name}; `chanlab doctor` says how to add Companion
  companion_failed: "{name} failed; its messages are above, and `chanlab doctor` may help"
  no_qt_companion: GNU Radio {version} has no Qt Companion; leave out <qt>
  qt_companion_broken: the Qt Companion cannot start ({error}); install python3-qtpy and
    python3-pyqt5.qtsvg with apt, or qtpy and pyqt with conda
  panel_needs_window: the panel needs a window; set Generate Options to QT GUI, or remove it
  panel_without_channel: the panel shows a Fading Channel or a Network Channel block; add one
  panel_names_no_channel: "no channel block has the ID {name:shown}; give one of these:
    {channels:list}"
  panel_channel_is_off: the block {name} is disabled or bypassed; enable it, or disable the panel too
  panel_id_in_channel_id: the panel's own ID, {own}, is a part of {name}, so Companion may build the
    two in the wrong order; rename one
  no_network_file: name a network file
  flowgraph_rate_differs: the radio runs at {radio_hz:.10g} Hz, not {wanted_hz:.10g}; set the sample
    rate to that
