# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  range_has_gap: "the range has a gap: the loss is too high at places from {from_m:.4g} to
    {to_m:.4g} m"
  range_extrapolated: "the range is extrapolated: {error}"
  losses_at_floor: "{count} points have the very same, largest loss, as at a receiver's floor or
    where it had no reading, which bends the fit; give <sensitivity_dbm> to count them as lost"
  outliers: "{count:of point} far from the rest, the first at {first_m:g} m, may bend the fit;
    remove any that are no readings"
  loss_falls: the loss falls with distance; if these are levels, give <level_column>
  unusual_exponent: an exponent of {exponent:.2f} is unusual; check the columns that were read

errors:
  no_open_area: cost231 has no open area; use urban, suburban or large_city
  key_not_for_model: "{name} does not apply to model {model}; remove it"
  model_needs_key: model {model} needs {name}; add it
  environment_with_model: an environment is a log_distance model; remove model
  reference_past_breakpoint: reference_m is {reference_m:g}, beyond the breakpoint of {environment};
    give {break_m:g} or less
  no_breakpoints: multi_slope needs breakpoints_m, or two slopes and both heights
  breakpoint_count: "{slopes} exponents need {breakpoints} rising breakpoints_m"
  building_height: building_height_m is {building_height_m:g}; give a height above rx_height_m
    ({rx_height_m:g}) and below tx_height_m ({tx_height_m:g})
  edges_need_key: edges need {name}; add it
  edges_not_rising: edges has distance_m {far:g} after {near:g}; make them rise
  bad_distance: a distance is {distance_m:g}; give metres above 0
  loss_needs_carrier: path_loss needs carrier_hz; add it
  too_few_points: there are {count} usable points; give three or more, at several distances
  outside_validity: "{name} is {value:g}, and {model} holds from {lowest:g} {end}; use another
    model, or set extrapolate: true"
  beyond_horizon: the distance is {farthest_m:g}, and walfisch_bertoni has no value beyond the
    horizon at {horizon_m:.0f}; raise tx_height_m, or use another model

phrases:
  few_readings_to_correlate: it needs {fewest} readings
  readings_seem_independent: the readings show no correlation
  correlation_too_weak: the correlation is too weak to measure
  correlated_by_rows: the readings are correlated over about {rows:.2g} rows, and only their
    positions could make metres of that
  decorrelation_too_short: it is under {most_m:.3g} m, and the readings lie too far apart to tell
  decorrelation_too_long: it is over {least_m:.3g} m, and the route is too short to tell
  few_distances: too few readings or distances
  one_slope_is_enough: one slope fits well enough (p = {p_value:.2g})
