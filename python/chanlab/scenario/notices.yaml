# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  breakpoint_passed: the distance passes the breakpoint at {break_m:g} m, but the direct ray and the
    shadowing's sigma stay those of the start; run the two sides apart
  sparse_snapshots: "{whose} has at most about {snapshots_per_cycle:.2g} snapshots a Doppler cycle,
    so the channel between them is uncertain; {needed} are needed, so make it with an interval under
    {enough_s:in s}"
  scatterer_distance_differs: the scatterers are laid out for ends {distance_m:g} m apart, but the
    loss is that of {loss_distance_m:g} m; give both the same distance
  import_without_paths: "{file} has no paths, so none of the signal comes out"
  import_late_on_track: with a track, the rays of {file} come {samples:g} samples late
  import_ignores_doppler: "{file} has its own motion, so a Doppler shift or a speed does nothing; to
    play it faster or slower, change interval_s"
  track_ends_early: the track ends after {end_s:in s} of {run_s:in s}, and from there its last range
    holds, with no Doppler shift; give a longer track
  import_ends_early: "{file} ends after {last_s:in s} of {run_s:in s}, and from there its last
    snapshot holds; give a longer file, or loop: true"
  signal_in_flight: the track's delay is {delay_s:in s}, so the last {share:.0%} of the input had
    not arrived when the output ended; add that much silence to the input
  earth_rotation_left_out: orbit leaves out the Earth's rotation, which changes the Doppler shift
    much at {altitude_km:g} km; give a tle, or range_m for a geostationary satellite
  spline_overshoots: the spline through range_m swings {beyond_m:.4g} m beyond its rows at
    {time_s:.4g} s; give more rows, at even times
  old_tle: the tle is from {age_days:.0f} days {side} start_utc, so the real pass may differ much;
    give elements from within a few days of it
  frozen_channel: no Doppler was given, so the channel is one frozen draw; <max_doppler_hz> makes it
    fade
  own_values_replaced: nothing in the scenario would take {option}, so it replaces the values that
    the stages, areas or paths have of their own
  own_dopplers_scaled: every path or stage that moves has a Doppler shift of its own, so {option}
    scales them all, and the largest is the one given
  key_does_nothing: nothing follows from {keys}, since {reason}

errors:
  bad_correlation: "{name} is {value:shown}; give a magnitude up to 1, as in 0.3-0.2j"
  matrix_not_square: "{name} is not square; give {count} values in each row"
  matrix_diagonal: "{name} is no correlation matrix; give it ones on the diagonal"
  matrix_not_hermitian: "{name} is no correlation matrix; make [i][j] the conjugate of [j][i]"
  matrix_not_positive: "{name} cannot exist: it has a negative eigenvalue, {least:.3g}; give a
    positive semidefinite correlation matrix"
  angle_needs_spacing: "{end}_los_angle_deg needs {end}_spacing_wavelengths; add it"
  matrix_size: "{name} has {count} rows; these antennas need {size}"
  panel_too_large: "{end}_panel has {count} elements, and the limit is {most_ports} ports; give it
    beams, each of which joins all elements into one antenna"
  panel_count_differs: "{end} is {stated}, but {end}_panel makes that {count}; remove {end}"
  dipole_with_sigma: a dipole takes on every orientation; remove sigma_deg
  dipole_with_pattern: "{end}_turning makes that end a dipole; remove the pattern and beams of
    {end}_panel"
  polarization_key_unused: "polarization: these paths have directions and polarisations of their
    own, so {name} does not apply; remove it, or the key that sets it"
  ragged_pattern: its rows differ in length; give all a zenith angle, or none
  pattern_zeniths: its zenith angles run from {first:g} to {last:g}; give rows of [zenith_deg,
    azimuth_deg, gain_dbi] from 0, which is straight up, to 180
  pattern_gap: it has no gain for {gap:g}° of azimuth after {azimuth:g}°; give the whole circle, in
    degrees
  pattern_not_a_grid: its angles make no whole grid; give every azimuth for every zenith angle
  pattern_gain_twice: it has two gains for azimuth {azimuth:g}; keep one
  travel_unused: travel is only for {have_waves}; remove it
  correlation_with_directions: "antennas: the directions of these paths set how the antennas differ,
    so {statistical} does not apply; remove it, and give a spacing or a panel"
  panel_with_correlation: "{name} and {statistical} are both given; keep one"
  needs_directions: "{name} needs paths with directions; remove it, or use a TGn profile,
    {have_waves}"
  faster_than_light: distance_m reaches {far:g} faster than light; give it more time
  loss_is_a_gain: path_loss gives a gain of {gain_db:.0f} dB; check its distances
  key_needs_owner: "{name} needs {owner}: {values}; add that"
  owner_needs_key: "{owner} {value} needs {name}; add it"
  static_with_envelope: a static path has no k_factor_db or envelope; remove it
  k_with_envelope: k_factor_db makes a Rice path, not {envelope}; keep one
  direct_ray_needs_k: a direct ray needs a K factor; add k_factor_db
  no_spectrum_table: spectrum table needs table or table_hz; add one
  table_not_rising: the table's frequencies do not rise; sort its rows
  negative_density: the table has a density of {density:g}; give linear power, not dB
  table_out_of_range: table counts from -1 to 1 of the maximum Doppler; for Hz use table_hz
  negative_delay: the moving delay reaches {delay_s:g} s; raise delay_s to keep it at 0 or more
  death_before_birth: death_s is {death_s:g}; put it after birth_s plus ramp_s
  smoothness_unused: smoothness is for the model rapp; remove it, or the model saleh
  headroom_needs_converter: adc_headroom_db needs a converter; add adc_bits
  no_snr: snr_db is missing; add it, or a budget
  independent_too_large: independent_db is {independent_db:g}; it is a part of sigma_db, so give
    {sigma_db:g} or less
  bad_signal_power: "{error}; or give {keyed}, to have it measured"
  coupling_range_needs_polarization: "coupling_range_db needs polarization; add polarization: {{}}"
  no_paths: the scenario has no paths; give paths or a profile
  speed_needs_carrier: speed_m_s gives no Doppler without carrier_hz; add it
  budget_needs_loss: a budget needs path_loss and distance_m; add them
  loop_needs_timeline: loop needs a timeline of two stages or more{hint}
  stage_ports_differ: the stages differ in their number of ports; give all the same slants
  antennas_with_import: the imported file says how its antennas differ; remove antennas
  too_many_ports: the antennas and slants make {inputs} inputs and {outputs} outputs; the limit is
    {most_ports} of each
  track_needs_carrier: track gives no Doppler without carrier_hz; add it
  loss_needs_distance: path_loss and distance_m go together; give both
  source_excludes_key: "{source_key} does not go with {given}; remove one"
  antennas_differ_from_import: "antennas does not match {file}, which has tx: {inputs} and rx:
    {outputs}; remove antennas, and choose with tx_antennas and rx_antennas"
  not_a_scenario: scenario is {scenario:shown}; make one with Scenario.from_profile or Scenario.load
  k_factor_cannot_scale: k_factor_db scales a direct ray against fading paths, and one of them is
    missing; use a profile such as TDL-D, or set k_factor_db on a path or inside scatterers
  spread_cannot_scale: delay_spread_s cannot scale paths at one delay; remove it
  bursts_need_rice: bursts need a Rician path; add k_factor_db to one
  walk_needs_speed: a walk needs speed_m_s above 0, and carrier_hz; add them
  fade_too_long: "timeline[{index}]: fade_s is {fade_s:g}; a fade takes the end of the stage before,
    so give {before_s:g} or less"
  too_many_arrivals: arrivals drew over {most_paths} paths; raise the intervals or shorten the
    decays
  ramp_too_long: ramp_s is {ramp_s:g}; make it shorter than hop_s
  nowhere_to_hop: "{paths} paths have nowhere to hop; give more delays_s"
  antenna_twice: "{name} has {repeated} twice; give each once"
  import_power: the rays of {file} have a power of {power_db:.0f} dB; scale them
  import_not_a_file: "{file} is not a file; check the name"
  profile_with_doppler: profile is {value:shown}; give {base}, and {doppler} as max_doppler_hz
  shape_needs_key: shape {shape} needs {name}; add it
  antenna_outside_street: an antenna is outside the street; keep offsets under {width_m:g} m
  street_needs_carrier: street needs carrier_hz; add it
  state_without_length: a state needs mean_paths or path_count_weights; add one
  weights_all_zero: path_count_weights are all 0; give at least one above 0
  track_without_range: it has no range; give range_m, orbit or tle
  tle_needs_key: tle needs {name}; add it
  key_needs_tle: "{name} is for a tle; add one, or remove {name}"
  duration_with_range: duration_s is for an orbit or a tle; shorten range_m instead
  range_starts_late: range_m starts at {first_s:g} s; count its times from 0
  range_falls: "track: the spline through range_m falls to {distance_m:g} m at {time_s:g} s; add
    rows there"
  elevation_unreached: elevation_deg is {elevation_deg:g}, which the pass never reaches; raise
    highest_elevation_deg
  satellite_has_set: the satellite has set at the start; raise elevation_deg
  tle_on_one_line: "{name} is one line of text; give the two lines themselves as a list, each on a
    line of its own after '- '"
  tle_lines_swapped: "{name} has its line 2 before its line 1; swap them"
  tle_line_length: line {number} of {name} is {line:shown}; give all {line_length} characters as
    they were published, with every space
  tle_checksum: line {number} of {name} fails its checksum; copy it again
  tle_of_two_satellites: the lines of {name} are of two satellites; copy both from one
  bad_utc_time: "{name} is {value:shown}; give a time such as 2026-06-26T11:24:41Z"
  tle_not_numbers: tle has a field that is no number; copy it again
  tle_without_position: tle gives no position {age_days:.0f} days from its own date ({reason}); give
    elements from near start_utc
  satellite_below_horizon: at start_utc the satellite is {depth_deg:.1f}° below the horizon;
    {remedy}
  option_cannot_apply: "{option} cannot apply, since {reason}; leave it out"
  coupling_needs_polarization: cross_coupling_db needs a scenario with polarization
  offset_needs_bandwidth: noise without bandwidth_hz fills the whole band, so offset_hz cannot move
    it; add bandwidth_hz
  gaps_need_bursts: off_s is the gap between bursts; add on_s
  random_needs_lengths: random bursts need their mean lengths; give on_s and off_s
  impulses_need_index: kind impulses needs impulsive_index or vd_db; add one
  vd_out_of_reach: vd_db is {vd_db:g}, but with a gaussian_ratio of {gaussian_ratio:g} impulses give
    up to {most_db:g} dB; lower one of the two
  interferer_channels: "{file} has {channels} channels; give a recording of one"
  interferer_all_zeros: what is played of {file} is all zeros, so no ratio can set its level; give
    another recording

phrases:
  play_less_of_it: give the interferer a duration_s, to play only the start of its recording
  no_path_fades: no path of this channel fades or turns
  delays_are_fixed: the paths have only one delay, or delays that are fixed
  lone_path_is_normalized: "a lone path is scaled to a power of 1; give gain_db, or normalize:
    false"
  no_direct_ray: there is no direct ray; give a path k_factor_db, or remove it
  path_always_there: the path neither comes nor goes; add birth_s or death_s
  nothing_fades: static paths do not fade; give a path another spectrum, or remove it
  no_doppler_given: there is no Doppler shift; give max_doppler_hz or speed_m_s
  ports_co_polar: all ports have one polarisation; add another slant
  coupling_is_steady: the coupling does not vary; add coupling_sigma_db
  paths_hop: paths that hop keep their delays and levels; remove it
  no_random_phases: "no phase takes a random walk; give phases: random"
  stages_have_their_own: every stage has its own; set it there
  spread_is_given: the delays are scaled to a given spread; remove it
  areas_draw_their_own: the walk draws it for each area; remove one of the two
  no_stage_before: "no stage comes before the first; remove it, or give loop: true"
  doppler_not_taken: the paths are static or have Doppler shifts of their own; remove it
  one_antenna: there is only one antenna there; add more, or remove it
  same_all_round: that antenna is the same all round; give it a pattern or columns
  no_corner: there is no corner; add corner_m
  no_floors: no floor lies between the ends; add floors
  no_penetration: there is no loss on entering; add penetration_db
  no_shadowing: there is no shadowing; add sigma_db
  no_dc: there is no DC; add dc_db
  shadowing_is_given: the key shadowing takes its place; remove one
  no_level_depends_on_it: there is no noise, no interference, and no fault that has a level; add
    one, or remove it
  range_is_fixed: the range never changes; add whole_delay or path_loss
  one_snapshot: the file has one snapshot; remove it
  paths_are_level: all paths lie in the level plane; tilt the panel, or use a CDL profile
  channel_is_recorded: the channel plays the delays and the motion that its file holds
