# The words of each notice, by its code. base/notices.py describes the marks in them.

errors:
  bad_mask: mask {mask:#x} gives no m-sequence of degree {degree}; give a primitive polynomial
    shifted right by one, such as {built_in_mask:#x}
  no_gold_codes: there are no Gold codes of degree {degree}; use an odd one, 6, 10 or 14
  bad_root: root {root} shares a factor with length {length}; give one that does not
  probe_is_bits: it holds only zeros and ones, as bits do; save 2 * bits - 1, or save them as
    complex numbers if the carrier really is keyed on and off
  probe_too_long: "{path} holds {count:,} samples; give one period, up to {longest:,}"
  probe_damaged: the probe is damaged ({reasons:list}); write it again
  probe_has_channels: "{path} has {count} channels; give a probe of one"
  bad_probe_shape: the probe has shape {shape}; give one period of {shortest} to {longest:,} samples
  empty_probe: the probe is all zeros or holds NaN; give one period of a signal
  probe_repeats: the probe repeats every {count} samples; give a period of {shortest} or more
  period_too_long: "{count} chips of {step} samples make a period over {longest:,} samples; use a
    shorter code or fewer samples per chip"
  unknown_probe_kind: the kind of probe is {kind:shown}
  recipe_damaged: the {kind} probe is damaged ({error})
  no_probes_listed: it lists no probes
  bad_sent_field: in the recording's chanlab:sent, {error}; name the probe yourself
  not_a_probe: probe is {probe:shown}; make one with Probe.m_sequence or Probe.from_samples
  no_such_transmitter: <only> is {only}, but there are {count} transmitters, counted from 0
  probe_lengths: the probes have lengths {lengths}; give 1 to 8 of one length
  probe_too_short_to_shift: two transmitters need one probe of 60 samples or more, or two codes
  rates_too_far_apart: "{rates}; give two within a factor of {most_rate_ratio}"
  probe_outside_band: "{rates}, so {lost:.0%} of the probe lies outside what was received; receive
    faster, or send more samples per chip"
  not_a_calibration: calibration is {calibration:shown}; make one with load_calibration
  calibration_differs: the calibration has {links} links of {taps} taps at {rate_hz:g} Hz, and the
    sounding has {own_links} of {own_taps} at {own_rate_hz:g} Hz; make it with this probe, rate and
    channels
  max_delay_for_cw: <max_delay_s> is for a code, and CW has no delays; leave it out
  max_delay_too_long: <max_delay_s> is {max_delay_s:g} s, and a period lasts only {period_s:.3g} s;
    give seconds, such as 20e-6

phrases:
  give_mask: give <mask={mask:#x}>
  reverse_is_there: its reverse is there; {remedy}
  conjugate_is_there: its conjugate is there; swap I and Q
  two_rates: <tx_rate_hz> is {sample_rate_hz:g} Hz and the input's rate {input_rate_hz:g} Hz
  reverse_the_probe: reverse the probe
