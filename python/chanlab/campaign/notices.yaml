# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  recordings_without_position: "{count} recordings have no position, the first {unplaced}"
  few_recordings_to_fit: a path-loss fit needs three recordings, at several distances
  recordings_have_warnings: "{count} recordings have warnings of their own, in the CSV and the
    report"
  column_chosen: "{name:shown} was used, and not {names}"
  level_column_assumed: "{name:shown} was taken for {kind}; if not, give {other}"
  distance_column_assumed: "{name:shown} was taken for the distance; if not, give <distance_column>"
  losses_uncorrected: the losses are not corrected for {names}; if needed, count that in the
    transmit power
  tx_power_column_unused: <tx_power_dbm> was used in place of {name:shown}
  tx_power_unknown: the transmit power is not known, so the loss at 1 m is against 0 dBm; give
    <tx_power_dbm>
  tx_power_unused: the table holds losses, so the transmit power was not used
  front_side_assumed: no row of {name:shown} says front or yes, so the strongest side was taken to
    face the transmitter
  blanks_filled: in {filled:of row}, a blank {name:shown} was taken from the row above
  start_time_assumed: the sounding does not say when it began, so it was taken to begin with the
    track; if it did not, give <start_time>
  time_zone_assumed: the times in {path} name no zone, and were taken as UTC; if they are not, give
    <start_time> on their clock
  fit_needs_tx_position: a path-loss fit needs the transmitter's place; give <tx_position> LATITUDE
    LONGITUDE
  few_steps_to_fit: a path-loss fit needs three steps, at several distances
  narrow_range_of_distances: the route lies only {nearest_m:.0f} to {farthest_m:.0f} m from the
    transmitter, so a path-loss fit says little; check <tx_position>, or go further
  steps_off_track: "{outside} of {count} steps lie where the track has no points"
  incomplete_points: "{count} points without a time or a position were left out"
  front_location_assumed: "{location:shown} was taken to face the transmitter, as it is the
    strongest, though {nearest:shown} is nearer; a column headed side can say front"
  location_without_distance: "{unplaced:shown} has no distance, so no correction is made for it"
  recording_skipped: "skipped {file}: {reason}"
  lost_readings_have_no_rows: the levels reach the sensitivity, yet none is lost; if the logger
    skips lost readings the exponent is too low, so add a row with a blank level for each
  sensitivity_too_low: the levels stop at {weakest_dbm:.1f} dBm, well over <sensitivity_dbm>, which
    bends the fit; give the level at which readings are really lost
  lost_where_strong: "{count:of reading} lost where the signal is strong, the first at {first_m:g}
    m, may bend the fit; remove any rows that were lost for another reason"
  unheard_counted: "the path-loss fit counts {count} where the probe was not heard as lost, with
    more loss than the weakest that was heard"
  unheard_left_out: "the path-loss fit leaves out {count} where the probe was not heard, since the
    signal should have been strong there"
  route_ends_unheard: the probe was not heard at an end of the track, and the path-loss fit has no
    steps there; if it was out of range, the exponent reads too low
  recordings_without_group: "{count:of recording} in no group, the first {first}, count only for the
    whole area"
  group_not_measured: no recording of the group {group:shown} could be measured
  arrivals_misfit: rooms drawn from the fitted arrivals have other spreads than the measured ones (p
    = {p_value:.2g}); divide unlike places with <group_by>

errors:
  groups_need_table: <group_by> is {wanted:shown}; give <positions> with that column, or give folder
    or none
  second_group: "{path}: line {line} gives {name} a second group; keep one"
  sensitivity_needs_tx_power: "{name:shown} holds no received levels, so <sensitivity_dbm> needs
    the transmit power; give <tx_power_dbm>"
  all_under_sensitivity: no level is over <sensitivity_dbm> of {sensitivity_dbm:g} dBm; check its
    sign, and the transmit power
  few_over_sensitivity: "<sensitivity_dbm> leaves {count:of reading}, and a fit needs three
    at several distances; check its value"
  not_a_folder: "{folder} is not a folder; give one that holds recordings"
  no_recordings: "{folder} holds no recordings; give a folder that does"
  folder_not_shared: a worker does not see {path}; share the folder under the same name
  no_file_soundable: none of the {count} files can be sounded; {error}
  no_recording_measured: no recording could be measured
  level_unit_unclear: "{path}: {name:shown} names no unit, and its values do not look like dB; add
    the unit to its header, such as (mW) or (dBm)"
  level_columns_unclear: "{path} has {names}; give <distance_column>, and <loss_column> or
    <level_column>"
  frequency_needs_losses: <frequency_hz> needs losses; give <tx_power_dbm> to turn levels into them
  bad_survey_cell: "{path}: line {line} has {cell:shown}; start it with {wanted}"
  missing_columns: "{path} has no column headed {missing}; add it"
  bad_start_time: <start_time> is {start_time:shown}; write it as 2026-03-14T09:30:05Z
  start_time_unused: "{path} counts from the sounding's start; leave <start_time> out"
  tx_position_unused: "{path} has distances already; leave <tx_position> out"
  bad_tx_position: <tx_position> is {position}; give {names}
  track_elsewhen: "{path} covers {covered}, and the sounding {wanted}; {remedy}"
  latitudes_need_tx_position: "{path} has latitudes; give <tx_position> LATITUDE LONGITUDE"
  tx_position_length: "{path} has {count} coordinates; give <tx_position> as many"
  no_position_column: "{path} has no column headed distance, x and y, or lat and lon; add one"
  no_recording_named: "{path} names none of the recordings; add a column of their file names"
  recording_name_unclear: "{path}: {cell:shown} may be {name} or {others}; give it in full"
  second_place: "{path}: line {line} gives {name} a second place; keep one"
  bad_track_time: "{path} has the time {wrong:shown}; write seconds, or as in 2026-03-14T09:30:05Z"
  track_columns_unclear: "{path}: {names} could both be meant; remove or rename one"
  no_time_column: "{path} has no column headed time; add one"
  bad_time_of_day: "{path} has a date, and the time {time:shown}; write that as in 09:30:05"
  no_track_columns: "{path} has no columns headed lat and lon, x and y, or distance; add them"
  bad_gpx: "{path} is no whole GPX file ({error}); export it again"
  gpx_without_times: "{path} has no points with times; export the recorded track, not a route"
  bad_coordinates: "{path} has the position {north:g}, {east:g}; give latitude and longitude in
    decimal degrees"
  too_few_track_points: "{path} has {count} points with both a time and a position; give two or
    more, with any unit in the header and not in the cells"

phrases:
  count_from_start: count its seconds from the sounding's start
  give_start_time: give <start_time>
  without_reading: with no reading, which <sensitivity_dbm> would count as lost,
  spreads_under_floor: "{under} of {count} spreads are under the sounder's floor"
  few_spreads: it needs {fewest} spreads over the floor
  no_spread_measured: no recording gave a spread
  no_limit_seen: no limit seen
  nothing_to_correlate: the recordings do not differ in both
  mostly_withheld: "in {count} of {total} recordings, {first}"
  arrivals_need_law: it needs the law of the delay spread
  arrivals_unresolved: not resolved in bins of {bin_s:in s}
  with_unknown_words: with unknown words in place of a reading (leave it blank if it was lost)
