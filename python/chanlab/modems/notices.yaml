# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  scenario_noise_unused: Eb/N0 sets the noise, so the scenario's own was left out
  radio_faults_uncorrected: a reference modem does not correct radio faults; against a carrier that
    turns or wanders, use dbpsk, or a <modem> of your own
  track_shift_uncorrected: a reference modem does not retune, so the track's Doppler shift moves the
    signal off its filter; that costs little only while the shift is far below the symbol rate
  modem_errs_alone: the modem makes {errors} errors in {count} bits with no channel at all; if its
    bits come late or it must settle, set warmup_bits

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
