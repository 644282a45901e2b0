# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  bandwidth_refused: "{error}; its filter stays as it was"
  bandwidth_differs: "{address} has {taken}, where {bandwidth_hz:in Hz} was asked for"
  agc_on: "{address} refuses to turn its AGC off, which flattens fading and makes levels wrong; turn
    it off in the radio's own settings"
  clock_lock_unknown: "{address} cannot tell whether it has locked to the clock source {source}; the
    carrier offset that a sounding reports will show it"
  transmit_near_rounding: the mean level sent is only {over_rounding_db:.0f} dB over the rounding of
    the radio's {bits} bits, which adds noise and false paths unless the input is mostly silent;
    raise the input's level, or lower <headroom_db>
  time_tags_wrong: the radio's time tags do not fit the samples that came, so it is not known how
    many were lost
  relay_realigned: the relay broke its stream {realignments:of time} to restore its delay, since
    samples were lost or late; raise <relay_buffer_s>, or lower the rate
  overflows: "{count:of overflow}; lower the rate, or free the CPU"
  underflows: "{count:of underflow}; lower the rate, or free the CPU"
  receiver_clipping: "{count:,} values received were clipping; lower the gain"
  transmitter_clipping: "{count:,} values sent were clipping; raise <headroom_db>"
  receive_gain: the receive gain is {gain_db:g} dB; <gain_db> sets another

errors:
  bad_radio_address: the radio's address is {address!r}; give soapy:driver=NAME or uhd:ARGUMENTS
  radio_blocks_missing: "cannot open {address}: GNU Radio's blocks for it do not load ({error});
    `chanlab doctor` says how to add them"
  cannot_open_radio: "cannot open {address}: {error}; check the address, and that the radio is
    plugged in and its driver installed"
  rate_too_high_for_two: the sample rate is {rate_hz:g}; on two channels a {name} takes up to
    {most_hz:g}
  no_clock_choice: "{address} has no choice of clock; leave the clock source out"
  clock_not_locked: "{which}{address} does not lock to the clock source {source}; check the
    reference's cable, level and frequency"
  radio_refuses: "{address} refuses {what} {value}: {error}"
  outside_radio_range: the {what} is {value:g}; {address} takes {allowed}
  one_radio_per_process: "{address} and {other} are two {name}s, and their driver would give the
    first for both; run each in a process of its own, or for one radio give one address"
  half_duplex: "{address} is half duplex, so one {name} cannot send and receive at once; use a
    second radio, and give each {name} its serial="
  unequal_channels: a {name} cannot receive on {received} and send on {sent} of its channels; use 1
    each way or 2 each way, or a second radio
  radio_only_receives: "{address} only receives; send with another radio"
  too_many_radio_channels: "{address} cannot {verb} on {channels} channels; the {name} has {most}"
  no_soapy_driver: the radio's address is {address!r}; give soapy:driver=NAME
