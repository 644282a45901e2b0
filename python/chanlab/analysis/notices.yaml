# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  fading_too_slow: the strongest path's level changes too slowly to tell fading from a trend, so K
    and the fades are withheld; sound for longer
  low_dynamic_range: the dynamic range is only {range_db:.0f} dB, so weaker paths are lost in the
    noise and the delay spread is a lower bound{remedy}
  shallow_threshold: paths count only down to {depth_db:.0f} dB under the strongest, so the delay spread
    is a lower bound; fast fading, interference or another code has roughened the floor, so try a
    shorter m-sequence
  amplifier_compression: "an amplifier is compressing: ghost paths up to {ghost_db:.0f} dB were left
    out of the figures; lower the gain"
  transmitter_image: "the transmitter's I and Q are unbalanced: ghost paths up to {ghost_db:.0f} dB
    were taken out; calibrate its balance, or use an m-sequence"
  dc_block: "a DC block gives each path a tail at {ghost_db:.0f} dB, which was taken out; turn the
    DC block off for the most range"
  period_too_short: the paths fill most of the period, so later ones may have wrapped round; use a
    longer code
  only_profile_fitted: only delays and powers were fitted, so each path has Rayleigh fading and no
    Doppler of its own; give <max_doppler_hz> when you emulate it, or add keys to the paths
  one_response_is_static: one response shows no fading, so the paths are static
  too_short_to_fade: the sounding is too short to show fading, so the paths are static
  few_cycles_to_fit: "the sounding is short: it holds {about} cycles of fading, so the fitted powers
    and spectra are rough; sound for {cycles_to_fit} cycles or more"
  stages_have_warnings: "{count} of {stages} stages have warnings; the first: {first}"
  stages_without_probe: the probe was not heard in {unheard} of {count} stages, which got the paths
    of the stage before, at the level of the noise floor
  interference_at_end: interference covers the last {periods} periods, which were left out
  tagged_losses: the input's time tags show {lost_samples} samples lost
  input_clipping: the input is clipping ({share:.1%} of values at worst); lower the gain
  input_near_rounding: the input's level is only {steps:.1f} converter steps, so rounding limits the
    range and can make false paths; raise the gain
  interference_bursts: bursts of interference, or sudden changes, hit {hit_periods} periods, which
    were mended or left out; try another frequency
  interfering_tone: an interfering tone at {tone_hz:in Hz} from the centre, {level_db:+.0f} dB
    against the rest of the input, was taken out; if it is modulated, what is left of it shortens
    the range and adds Doppler, so try another frequency
  common_gain_changes: the strongest paths rise and fall together by {deviation_db:.1f} dB, as with
    a receiver's AGC, and K counts that as fading; if it is one, scale each response by its gain
  tap_spacing_unused: the file's own delays were used, and not the tap spacing given
  skipped_taps: the delays skip {missing:of tap}, taken as empty
  delay_axis_assumed: read as {count} responses of {length} {entries}; if it is the other way, give
    <delay_axis>
  wifi_rotation_removed: Wi-Fi's turn of phase for each 20 MHz was found, and taken out
  weak_taps_left_out: the threshold of {threshold_db:g} dB leaves out {weak:of tap}; if that is no
    noise, give a larger <threshold_db>
  empty_responses: "{empty:of response} of only zeros or NaN did not count"
  delay_drift: the delay moves steadily by {drift:in s}, which smears the profile and the fading;
    give <align> to take that out
  responses_aligned: the responses jitter in {found}, so they were aligned first{withheld};
    <no_align> takes them as they are
  late_echoes_assumed: the last paths were taken as late echoes; if they are the first ones, wrapped
    round the end, give <wrap>
  wrapping_assumed: the paths at the end were taken as the first ones, wrapped round; if they are
    late echoes, give <no_wrap>
  no_phases_for_doppler: the responses have no phases, so Doppler is withheld
  amplitudes_assumed: "{subject} was read as amplitudes; if they are powers, name their column or
    array power, or take their roots"
  axis_unit_assumed: "{name:shown} names no unit, and was read as {spelt}; if not, give <axis_unit>"
  nan_entries_left_out: "{count} entries that are NaN were left out"
  array_chosen: "{likely} was read, and not {others:list}"
  scale_assumed: "{name} names no unit, and was read as {scale}"
  axis_unused: "{name} does not fit {chosen}, and was not used"
  columns_unused: "these columns were not used: {unused:list}"
  unit_assumed: "{name:shown} names no unit, and was read as {symbol}"
  phase_unit_assumed: "{name:shown} names no unit, and was read as {symbol}; if not, put deg or rad
    in its name"
  axis_repeats: its axis repeats, so it was read as {count} responses
  few_fading_cycles: the level changes, but through fewer than {fewest_cycles} cycles of fading, so
    Doppler figures are withheld and the powers are not means; sound for longer
  oscillator_wander: the phase moves faster than the fading explains, as when oscillators drift or
    wander, so Doppler figures are withheld; lock the radios to one clock, and give <no_tracking>
  phase_noise: the oscillators' phase noise is as wide as the channel's spectrum, so Doppler figures
    are withheld; lock the radios to one clock, or use steadier ones
  response_outside_window: the response reaches {level_db:.0f} dB outside the window, at {delay_s:in
    s}, which is not in the figures; raise <max_delay_s>
  runs_placed_by_fading_paths: after {gaps} gaps of unknown length, each run was placed by paths
    that fade, so a path under -25 dB, or its Doppler, may be false; record longer buffers
  unreported_gaps: the probe's timing shows {gaps:of gap}, and the radios do not report {unknown};
    if the signal was there all along, lower the rate, or free the CPU
  silent_receiver: receiver {receiver} shows no probe; check its antenna and gain
  channel_too_fast: the channel changes too much between snapshots, unless data bits flip the code's
    sign; use a shorter code or fewer averages
  false_paths_of_probe: with this probe, fading makes false paths that reach the threshold; use root
    1 or an m-sequence
  probe_not_heard: the probe was not heard
  steps_have_warnings: "{count} of {steps} steps have warnings of their own; the first, at
    {time_s:g} s: {first}"
  time_tags_misfit: at {misfits} of {losses} losses the input's time tags do not fit the probe's
    timing; unless the transmitter paused just then, they are wrong, and so are the times after them
  filter_unknown: this stored sounding does not say which filter it used, so the code's own ripple
    may be in the frequency response; sound the recording again
  codes_overlap: different codes overlap at every frequency, so each link's frequency response may
    hold some of the other transmitters'; use one probe with shifted=True to keep them apart

errors:
  calibration_fades: the calibration fades; record it through a cable and an attenuator
  calibration_calibrated: the calibration was itself calibrated; sound it without one
  calibration_too_noisy: the calibration has {dynamic_range:.0f} dB of dynamic range on receiver
    {receiver}; record it with {least_range:.0f} dB or more
  too_many_stages: <every_s={every_s:g}> gives {stages:.0f} stages, and a scenario holds
    {most_stages}; give {least_s:.3g} or more
  no_step_with_probe: no step shows the probe by itself; give a longer <every_s>
  band_without_sweep: <band_hz> is for a sweep, and {path} has no frequencies; leave it out
  no_tap_spacing: "{path} does not tell its tap spacing; give <tap_spacing_s> in seconds, or
    <subcarrier_spacing_hz> if these are subcarriers{also}"
  no_phases: "{path} has no phases, so it tells no delays; give complex values"
  no_guard_bands: "{path} shows no empty guard bands, so its subcarriers' places are not known; give
    every bin of the FFT with zeros in the unused ones, or add an array or a column named
    subcarrier"
  subcarrier_spacing_unused: "{path} has an axis of its own; leave <subcarrier_spacing_hz> out"
  no_subcarrier_spacing: "{path} numbers its subcarriers; give <subcarrier_spacing_hz>, such as
    312.5e3"
  few_points_in_band: "{count} points lie in the band; give {fewest_points} or more, within
    {lowest_hz:g} to {highest_hz:g} Hz"
  axis_unit_unclear: "{name:shown} names no unit, and spans {span:g}, which cannot be in {symbol};
    put the unit in its name, or give <axis_unit>, such as {example}"
  bad_touchstone: "{path} is not valid Touchstone ({error}); export it again"
  recording_not_responses: "{path} is a recording; store its sounding with `chanlab sound` and
    <folder>, and give that folder"
  not_responses: "{path} is {kind}; save the responses as .npy, .npz, .mat or CSV"
  no_measured_file: "{path} does not exist; give a sounding's folder or a measured file"
  invalid_values: "{path} holds {invalid} NaN or infinite values; remove or mend them"
  too_few_values: "{path} holds only zeros or under {fewest} values; give measured ones"
  values_seem_db: "{path} seems to be in dB; give amplitudes, or put dB in the name of the values"
  several_arrays: "{path} holds the arrays {names}; name one with <variable>"
  bad_response_shape: "{path} holds an array of shape {shape}; give one or two axes"
  not_complex_numbers: "{path}: {name} is not all complex numbers; write 1+2j"
  phase_unit_unclear: "{path}: {name:shown} may be in degrees, or unwrapped in radians; put deg or
    rad in its name"
  unpaired_columns: "{path} has {count} columns of values and {others} of imaginary parts or phases;
    give one of each for every response"
  two_axes: "{path}: {names} could both be the axis; keep one"
  empty_column: "{path}: {name} holds no numbers; fill it in"
  no_header: "{path} has no header; head its first column delay_s or frequency_hz"
  repeated_frequency: "{frequency_hz:g} Hz comes twice; give each sweep a column or a row of its
    own"
  uneven_sweep: the steps run from {least_hz:g} to {most_hz:g} Hz; give even ones, or a <band_hz> in
    which they are
  step_too_short: <every_s> is {every_s:g} s, and a snapshot takes {snapshot_s:.3g} s; give more

phrases:
  axis_by_option: by <axis_unit>, the axis
  and_also: " (and {warnings:list})"
  no_noise_floor: a list of paths has no noise
  path_not_followed: the path is too weak to follow in time
  stays_coherent: the correlation does not fall that far within what was measured
  no_spread: no spread was measured
  no_fades: the level never fell that far
  too_few_local_profiles: the run holds too few fades to compare its parts
  phases_lost: the phase does not carry over from one response to the next
  not_reported: not reported by the radio
  losses_not_known: the radio does not tell how many samples it lost, or tells it wrongly
  no_path_loss_fit: fewer than three steps have a gain and a distance, or all are at one distance
  off_the_track: the track does not tell the place at this time
  no_spread_floor: a tone tells no delays
  too_few_in_a_row: too few responses follow each other without a gap; sound for longer
  too_few_for_fading: fewer than {fewest} responses show the strongest path
  no_time_step: the time between responses is not known; give <interval_s>
  one_response: one response shows no change over time
  no_crossed_link: no crossed link shows the probe; their noise floor lies at {floor_db:.0f} dB
  no_direct_link: no direct link shows the probe; against their noise floor it would be {floor_db:.0f} dB
  link_without_signal: one of the two links shows no probe
  shift_is_tracked: tracking takes a shift that all paths share for the carrier's; lock the radios to
    one clock, and give <no_tracking>
  tone_has_no_band: a tone measures only one frequency
  no_phases_to_add: the responses have no phases, so their taps cannot be added up
  correlation_grazes: the correlation only just reaches {level}, which may be chance;
    sound for longer
