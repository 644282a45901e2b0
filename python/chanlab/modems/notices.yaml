# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  scenario_noise_unused: Eb/N0 sets the noise, so the scenario's own was left out
  radio_faults_uncorrected: a reference modem does not correct radio faults; against a carrier that
    turns or wanders, use dbpsk, or a <modem> of your own
  track_shift_uncorrected: a reference modem does not retune, so the track's Doppler shift moves the
    signal off its filter; that costs little only while the shift is far below the symbol rate
  modem_errs_alone: the modem makes {errors} errors in {count} bits with no channel at all; if its
    bits come late or it must settle, set warmup_bits
  program_loses_alone: the receiver counts {received} of {packets} packets over a plain wire, and
    every rate includes those losses; check <packets>, and that the signal ends with some silence
  bursts_are_longer: at {at} the runs differ too much for <burst={burst}>, so wherever they do, the
    interval allows for the loss of a whole run; raise it, or leave it out
  verdict_is_close: an interval lies on both sides of the limit in {text}, so another seed may give
    another verdict; send more

errors:
  modem_needs_one_input: the scenario has {inputs} inputs; give it one, or bring your own modem
  odd_packet_bits: <packet_bits> is {packet_bits}; give QPSK an even number
  modem_raised: "the modem raised {name}{place}: {error}; mend it"
  bad_modem_name: <modem> is {text:shown}; give FILE.py, FILE.py:NAME or MODULE:NAME
  modem_not_defined: "{place} defines no {name}; put the modem's name after a colon"
  modem_incomplete: the modem {name} has no {names}; add it
  modulator_silent: the modulator gave no signal, or NaN; return complex samples
  demodulator_not_bits: the demodulator gave values other than 0 and 1; give one bit an item
  bad_modulator_shape: the modulator gives shape {shape}; give one row for each of the scenario's
    {inputs} inputs
  command_empty: "{option} is empty; give a program and its arguments"
  command_unclosed: "{option} is {text:shown}, which ends inside a quotation; close it"
  command_needs_shell: "{option} has {mark:shown}, but no shell reads it; put the command in a
    script, or write it as sh -c \"...\""
  command_names_other_file: "{option} names {file}; call its one file {{{stem}.wav}}, with any
    extension, or name none to use a pipe"
  bad_count_pattern: <count> is {text:shown}, which is no regular expression ({error}); give one such
    as '(\d+) packets'
  count_has_groups: <count> has {groups} groups; keep the one around the number, and start the others
    with (?:...)
  count_not_found: "the receiver printed nothing that matches <count> '{pattern}'; give a pattern
    that fits what it prints, even when no packet arrives. {said}"
  count_not_whole: <count> found {text:shown}, which is no whole number; put its group around the
    digits. {said}
  count_too_high: the receiver counts {count} packets, and <packets> is {packets}; give the number that
    one run sends, and count no packet twice. {said}
  nothing_sent: the sender wrote no samples to {where}. {said}
  program_has_no_ber: a program counts packets and not bits; give {option} a PER
  bad_target: <find_snr> is {text:shown}; give a packet error rate between 0 and 1, such as 0.1, or a
    bit error rate as ber=1e-3
  bad_requirement: <require> is {text:shown}; give per, ber or snr, a comparison and a number, in
    quotes, such as 'per<0.1' or 'per_high<0.1'
  limit_is_no_rate: <require> is {text:shown}; give a rate from 0 to 1, or a percentage with %
  rate_required_of_search: <find_snr> chooses its own levels, so {text} cannot hold at each; require
    the level that it finds, as in 'snr<9'
  level_required_of_sweep: "{text} judges the level that <find_snr> finds; give that too"
  other_level: "{modem} sets its noise by {level}; give that in place of {option}"
  option_of_other_modem: "{option} is not for a modem that is given by {modem}; leave it out"
  level_missing: "{modem} needs {level} or <find_snr>; give one of them"
  modem_option_missing: "{modem} needs {option}; give that too"
  requirements_not_met: "{failed} of {checks:of check} failed"

phrases:
  sweep_unfinished: the sweep did not finish
  to_standard_output: standard output, and <send> names no file such as {{sent.wav}}
  too_few_to_tell: the {rate}'s interval reaches {limit:.3g} at best, so too little was sent to tell
    it from {target:g}; raise <runs> for a program, or else <bits>
  floor_over_target: the {rate} is still {floor:.3g} at {level_db:g} dB, so no level brings it down to
    {target:g}
  floor_near_target: the {rate} is still {floor:.3g} at {level_db:g} dB, which its interval cannot tell
    from {target:g}; raise <runs> for a program, or else <bits>
  never_over_target: the {rate} is not clearly over {target:g} even at {level_db:g} dB
