# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  received_power_as_gain: "{name:shown} was read as the gain for {sent} sent"
  gain_read_as_amplitude: "{name} was read as an amplitude; if not, call it power_linear"
  signed_amplitudes_assumed: "{name:shown} has no imaginary parts, and was read as amplitudes with
    their signs; if it is in dB, call it power_db and add phase_deg"
  gain_columns_unused: the gains were read from {taken}, without {left}
  one_snapshot_assumed: "{shapes} with one snapshot; if they were squeezed, give axes"
  empty_channel: "{prefix} is empty, and was read as no paths between single antennas"
  silent_antennas: "{name} was counted from {first}, which gives {count:,} antennas, {silent:,} of
    them without any rows"
  starts_at_first_snapshot: it plays from its first snapshot, number {number}
  starts_at_first_time: it plays from its first time, {time_s:.12g} s
  snapshots_without_rays: its {count:,} snapshots{apart} include {empty:,} without rows, where there
    is no path
  interval_replaced: its snapshots are {own} apart, but play {given} apart, by {interval}
  interval_seems_a_rate: "{interval} is {given_s:g} seconds; if that is a rate, give one over it"
  ray_gain_too_high: a ray has a gain of {peak_db:+.0f} dB, which a channel seldom has; check that
    the gains are linear, and that no loss has the wrong sign
  sionna_without_time: "{gains} has no time axis, and was taken as it is. If it is Sionna's raw
    paths.a, it lacks the carrier's phase, so its paths add up wrongly: save what paths.cir()
    returns. If it has that phase, give axes: {listed}"
  delay_unit_assumed: its delays run from {earliest:g} to {latest:g}, and were read as seconds; if
    they are µs, multiply them by 1e-6
  negative_delays_shifted: its earliest delay is negative, so all were made {earliest:in s} later

errors:
  axis_needs_choice: "{facts}; choose one by giving {key}, from 0 to {last}"
  bad_axis_choice: "{key} is {given}, but {facts}; {remedy}"
  too_many_antennas: "{facts}; choose up to {most_ports}, as in {key}: [0, 1] (rx_antennas and
    tx_antennas count from 0)"
  bad_antenna_choice: "{key} has {given}, but {facts}; give 0 to {last}"
  empty_axis: "{facts}; save at least one"
  no_snapshot: "{shapes}, so there is no snapshot; save at least one"
  unplayable_column: "{path}: {name:shown} cannot be played; list the rays at each time, with the
    Doppler shift in their phases, and remove that column"
  unknown_ray_column: "{path}: the column {name:shown} is not understood; remove it, or name it
    time_s, snapshot, rx, tx, path, delay_s, real, imag, gain, power_db, amplitude or phase_deg"
  duplicate_ray_column: "{path}: {name:shown} and {other:shown} give the same thing; keep one"
  no_delay_column: "{path} has no column of delays (its header is {found}); head a list of rays as
    in time_s,delay_ns,real,imag"
  bad_ray_cell: "{path}: line {line} has {cell} under {name:shown}; {remedy}"
  unknown_layout: "{shapes}, which fit no known layout; name the axes of the gains, as in axes:
    {listed}"
  layout_unclear: "{shapes}, which can be read in {count} ways; name the axes of the gains, as in
    axes: {options}"
  bad_complex_axis: "{shapes}; give {re_im} only for an axis of two real numbers"
  delays_do_not_fit: "{shapes}, and with axes {listed} the delays fit in {ways}; check axes, or save
    the delays in the shape of the gains"
  axes_length: "{shapes}, but axes is {listed}; give {ndim} names"
  power_unit_unclear: "{path}: {name} names no unit; call it power_db or power_linear"
  ray_phase_unit_unclear: "{path}: {name:shown} names no unit; call it phase_deg or phase_rad"
  gain_columns_unclear: "{path} has {found} for the gains; give real and imag, or a complex gain, or
    one of power_db and amplitude with phase_deg"
  quadriga_incomplete: "{prefix} has only one of Coeffs and Delays; save it with both"
  ray_list_too_large: "{path}: {facts}, which is too much; check those columns, or save .npz"
  bad_interval_shape: its {interval} has shape {shape}; save one number
  no_gains_and_delays: it holds {found}; save the gains and delays as a and tau, as in
    np.savez(file, a=a, tau=tau), or as coeff and delay, or with QuaDRiGa's mat_save; in MATLAB,
    save -struct takes them out of a struct
  complex_delays: its delays are complex; check that they and the gains are not swapped
  no_interval: it has {count:,} snapshots, but not the time between them; give {interval} (for
    Sionna, that is 1 / sampling_frequency)
  octave_text: "{path} is text, as Octave saves by default; save it with -v7"
  not_rays: "{path} is {kind}; save gains and delays together, as .npz, .mat or CSV"
  axes_for_ray_list: "{path} is a list of rays; leave out axes and channel"
  too_many_taps: at {rate_hz:g} samples a second, the imported delays need {taps:,} taps, past the
    limit of {most_taps:,}; take a common delay out of the file and give it as a track, give
    duration_s, or lower the rate
  import_too_long: the imported file is too long to play on {taps} taps and {links} links; give
    duration_s under {longest_s:.3g}, or take fewer antennas
  bad_ray_value: the {what} is {value} at output {output}, input {input}, path {path}, snapshot
    {snapshot} (each from 0); mend it, or mark the path as absent with a delay of -1
  delays_not_seconds: its delays run from {earliest:g} to {latest:g}, which cannot be seconds; save
    them in seconds (multiply ns by 1e-9), or in a CSV name the unit, as in delay_ns
  too_large_for_mat: the gains take {size:,} bytes, too many for {path}; write .npz
  too_many_rows: "{path} would have {size:,} rows, too many to read again; write .npz or .mat, or
    fewer snapshots"
  unknown_ray_format: cannot tell a format from the name {path}; end it in .npz (as Sionna), .mat
    (as QuaDRiGa) or .csv (a list of rays)
  ray_list_too_sparse: "{path}: {facts}, but there are only {rows:,} rows; check its times and
    numbers, since the two closest times set the step"

phrases:
  split_the_file: split the file, or save it as .npz
  play_less: play less of the imported file, with duration_s
