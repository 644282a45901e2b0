# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  change_late: the change for {at_s:.9g} s is {late_s:in s} late, since the stream had passed that
    sample; send it earlier
  change_dropped: "the change for {at_s:.9g} s was left out, since it no longer fits after one that
    was sent later: {error}"
  changes_unused: the run ended before the time of {count:of change}; at_s counts seconds of samples
    from the start
  log_failed: "the log stops here, since {path} could not be written: {error}"
  delays_made_positive: all delays are {delay_s:.4g} s longer, so none is negative
  only_paths_exported: the file holds only the paths, without the {parts}
  output_is_cf32: the input is {input_type}, and the output was written as cf32; give
    <out_format={own_type}> for the input's own type, or <out_format=cf32> to say that this is meant
  marks_left_out: only SigMF keeps the input's captures and annotations, so they were left out; name
    the output .sigmf-meta to keep them
  rough_power: the input's bursts are too short to measure their power well; give <signal_power> a
    number
  iq_imbalance_on_audio: IQ imbalance acts on Q, which audio leaves out, so it does nothing; remove
    iq_gain_db and iq_phase_deg
  audio_shift_folds: the track shifts the audio by up to {shift_hz:,.0f} Hz, and what it moves past
    0 or half the sample rate folds back, where a receiver would lose it; use complex samples, or
    the smaller carrier_hz whose shift is left after retuning
  snr_counts_silences: the input has silences, and the SNR is against its mean power, so inside the
    bursts it is {excess_db:.1f} dB higher; give <signal_power=keyed> to set it there, or
    <signal_power={power:.4g}> to keep the mean
  output_lowered: the output is lowered by {needed_db:g} dB, so that fades and noise do not clip;
    the SNR is the same, and <headroom_db> sets another amount
  silent_input: the input was silent, so it got no noise; give <signal_power> a number
  power_changed: the input's power changed after it was measured, and is at least {change_db:.1f} dB
    {direction} than its level was set for; unless that is its own power control, give
    <signal_power> a number
  clock_offset_left_out: clock_offset_ppm is left out, since between two radios it would make the
    delay grow or shrink without end

errors:
  bad_power_change: signal_power is {value:shown}; give hold, measure, or a power above 0
  too_many_changes: "{limit:,} changes are waiting already; send more once their time has come"
  changes_too_close: more than {limit} changes would begin within {fade_s:in s}, which is how long
    each takes to fade in; send them further apart
  change_names_no_file: "{name} could name a file, so a control socket does not take it; give profile
    or paths"
  change_plays_no_recording: a control socket takes no name of a file; put the recording in the
    scenario with which the run starts
  no_reverse_direction: direction is reverse, but the run has only one; start it with both
  empty_change: it changes nothing; add any of {controls:list}
  fault_too_large: "{name} is {value:g}; keep it within {meaning}, {limit:g} Hz{rate_hint}"
  doppler_too_high: "{name} is {doppler_hz:g} Hz, past the Doppler limit of {limit_hz:g} Hz
    ({ratio:.0%} of the sample rate, {sample_rate_hz:g} Hz); lower it or raise the rate{rate_hint}"
  delay_too_long: delay_s is {delay_s:g}, which is {samples:.6g} samples and past the limit of
    {limit:,}; give the delay in seconds (250 ns is 250e-9)
  paths_on_one_sample: at a sample rate of {sample_rate_hz:g} Hz every path falls on one
    sample{rate_hint}
  ends_too_far: the ends are up to {distance_m:g} m apart, which is a delay of {samples:.6g} samples
    and past the limit of {limit:,}; give the positions in metres
  track_too_long: the track's delay reaches {delay_s:g} s, which holds {samples:.4g} samples in
    flight and is past the limit of {limit:,}; shorten the track, leave out whole_delay, or lower
    the rate
  track_doppler_too_high: the track's Doppler shift reaches {doppler_hz:g} Hz, which is outside a
    band sampled at {sample_rate_hz:g} Hz; raise the rate{rate_hint}
  delay_slides_too_fast: a delay slides by {seconds_per_second:g} s each second, past the limit of
    {limit:g}; slow it
  too_many_rays: the stages, paths and links multiply to {rays:,}, past the limit of {limit:,}; use
    fewer
  shadowing_needs_motion: shadowing follows the distance travelled; give carrier_hz, and speed_m_s
    or max_doppler_hz
  replay_too_long: "{folder} is too long to replay; give duration_s under {longest_s:.3g}"
  replay_ports: "{sounding} replays with 1 input and 1 output, or with antennas tx: {transmitters}
    and rx: {receivers}, and not from a shifted probe"
  stage_too_short: timeline[{index}] lasts under two samples; raise its duration_s
  bad_times: give the times as a list of whole sample numbers
  bad_input_shape: the input has shape {shape}; give shape {wanted}
  export_too_large: "{count:,} snapshots of {per_snapshot:,} gains are past the limit of {limit:,};
    give a <duration_s> under {longest_s:.3g}, or a longer <interval_s>"
  fixed_while_running: "{name} cannot change while running; keep it at {value:g}"
  keeps_up_at_no_rate: this PC keeps up at no rate; use fewer paths or antennas, or less Doppler
  out_format_unused: <out_format> is for a file or a pipe; leave it out
  out_format_differs: <out_format> is {out_format}, but {output} would be {written}; change one of
    them
  channels_differ: "{name} has {channels} channels and the scenario takes {inputs}; match them, with
    a multi-channel SigMF file or antennas.tx"
  input_all_zeros: "{path} is all zeros, so an SNR sets no noise level; give <signal_power> a
    number"
  empty_standard_input: standard input held no samples; pipe some into it
  offset_outside_band: its frequency is {offset_hz:g} Hz, and the sampled band lies between
    {lowest_hz:g} and {highest_hz:g} Hz; move it inside, or raise the rate{rate_hint}
  band_outside_band: it reaches from {low_hz:g} to {high_hz:g} Hz, and the sampled band from
    {lowest_hz:g} to {highest_hz:g} Hz; move it or narrow it, or raise the rate{rate_hint}
  recording_outside_band: "{share:.1%} of the recording's power lies outside the sampled band; it
    was sampled at {own_rate_hz:g} Hz, so raise the channel's rate, change offset_hz, or filter the
    recording first"
  shorter_than_a_sample: "{name} is {length_s:g}, which is under one sample; give {sample_s:g} or
    more, or raise the rate{rate_hint}"
  recording_under_a_sample: the recording lasts {lasts_s:g} s, and one sample of the channel
    {sample_s:g} s; give a longer one
  interference_in_link: a link takes no interference; remove it, and add a node that sends the
    interferer, with a link of its own
  emulator_in_use: this Emulator is in use by another thread; give each thread its own

phrases:
  keyed_power: "{name} has a power of {power:.4g} while keyed{again}"
  relay_delay: the relay's delay is {delay_s:in s}
  shorten_the_delays: most of that is samples in flight, so use fewer long delays or a lower rate,
    or leave out whole_delay
  use_fewer_paths: use fewer stages, paths, antennas or links
  export_less: give a shorter <duration_s>, or a longer <interval_s>
