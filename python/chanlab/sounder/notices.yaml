# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  gap_lengths_unknown: nothing tells how long the {gaps} gaps were, so later times are early
  calibration_settings_differ: the calibration was made with {changes:list}, so gains or paths may
    be wrong; use its settings, or calibrate again
  narrow_radio_filter: a radio's bandwidth is {narrowest_hz:in Hz} and the probe's {probe_hz:in Hz},
    so the filter widens each path, and may pass for more of them; raise <bandwidth_hz>, or use a
    calibration
  carrier_offset_ambiguous: this probe cannot tell carrier offsets {half_rate_hz:.0f} Hz apart, and
    the smallest was taken; give <max_cfo_hz={max_cfo_hz}> if the radios are that close, or else use
    an m-sequence
  snapshots_unlisted: "{file} lacks the last {unlisted} snapshots, so they were left out"
  summary_damaged: "{name} is damaged, so lost samples are not known"
  backup_kept: "{path} had been written or changed by hand, so it is kept as {backup}"

errors:
  axes_for_sounding: "{path} is a sounding, which knows its own axes; leave those options out"
  too_many_steps: <every_s={every_s:g}> gives {count:.0f} steps; give one for {most_steps:,} or
    fewer
  every_needs_sounding: <every_s> is for a stored sounding, and {path} is none; leave it out
  folder_holds_sounding: "{folder} holds a sounding; name another folder"
  demo_folder_taken: "{folder} holds {taken}, which would be lost; name a new folder, or give
    <force>"
  demo_found_no_probe: the demo found no probe; run `chanlab doctor` to check the install
  stages_unplayable: the {count} stages could not be played ({reason}); give a longer <every_s>, or
    a smaller <threshold_db>
  replay_needs_sounding: <replay> and <every_s> are for a stored sounding, and {source} is none;
    leave them out
  no_probe_found: no probe found ({description}; {searched}{runs}); check the code, the samples per
    chip, {option} and the level
  delay_needs_longer_code: a delay of {max_delay_s:g} s needs a code beyond degree {highest_degree};
    give the delay in seconds (5 µs is 5e-6), or lower the bandwidth
  overspread_channel: "no probe can measure {max_delay_s:g} s of delay at {doppler_hz:g} Hz of
    Doppler: the channel would change within one period of {period_s:g} s; lower either"
  other_samples_per_chip: no probe found ({description}), but that code is there at {found:of
    sample} a chip; give <samples_per_chip={found}>
  probe_mirrored: no probe found ({description}), but {remedy}
  shorter_than_a_period: "no probe found: {path} has {count} samples, and one period takes {period};
    record for longer"
  shorter_than_a_snapshot: "no snapshot is whole: {path} holds {periods} periods, and one averages
    {averages}; average fewer, or record for longer"
  no_probe_near_rounding: "{search}, which is only {steps:.1f} converter steps; raise the gain"
  format_for_array: sample_format is for a raw file, not an array; leave it out
  probe_not_named: the samples do not name their probe; give probe
  probe_is_an_array: probe is an array; give chanlab.Probe.from_samples(probe)
  same_code_twice: probe holds one code twice; give different ones, or one and shifted=True
  max_cfo_needs_tracking: max_cfo_hz needs tracking; leave it or tracking=False out
  sounding_made_directly: get a Sounding from chanlab.sound, or from Sounding.load(folder)
  save_folder_taken: "{folder} already holds {what}; name a new folder, or give force=True"
  empty_out_folder: <folder> is empty; name a folder
  folder_in_the_way: "{path} is a folder, and a sounding needs that name; move it"
  folder_holds_file: "{folder} holds {name}, which would be lost; {remedy}"
  folder_holds_live_sounding: "{folder} holds a sounding that cannot be made again; {remedy}"
  folder_holds_other_sounding: "{folder} holds another sounding; {remedy}"
  stored_file_missing: "{path} is missing; put it back"
  snapshot_column_missing: "{path} has no column {name} in its first line, {header:shown}; restore
    the file, or save it as UTF-8 with commas between the columns"
  snapshot_row_length: "{path}: line {line_number} has {count} columns, not {wanted}; restore the
    file"
  bad_snapshot_cell: "{path}: line {line_number} has {cell:shown} as its {name}; put a plain number
    there, or restore the file"
  no_sounding: "{folder} holds no sounding; give a folder in which one was stored"
  newer_sounding: it is of version {version}; upgrade gr-chanlab
  stored_files_differ: its probe, pulse and responses do not belong together; sound it again
  no_snapshot_with_path: "{folder} holds no snapshot with a path in it; sound it again"
  profiles_damaged: "{path} is damaged or cut short; restore the file"
  bad_input_report: the input's report is {fields:shown}; restore the file
  store_failed: "cannot write into {folder}: {error}; what came before is kept"
  sounding_changed: "{folder} has changed since it was loaded; load it again"

phrases:
  new_folder_or_force: name a new folder, or give <force>
  setting_differs: "{option} {then:g} (not {now:g})"
