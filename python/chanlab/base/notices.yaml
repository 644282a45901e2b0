# The words of each notice, by its code. base/notices.py describes the marks in them.

errors:
  written_twice: "{output} would be written twice; give each output its own name"
  no_place_to_write: "{output} cannot be written; name a file in a folder that exists, and that you
    may write to"
  unknown_choice: "unknown {what} {value:shown}{guess}; use one of: {choices:list}"
  output_is_input: the output {output} is the input {source}; give another name
  output_in_sounding: "{output} is part of a stored sounding; give another name"
  both_given: "{given} are both given; keep one"
  missing_key: "{name} is missing; add it"
  newer_version: version is {version}, but this gr-chanlab reads up to {newest}; upgrade gr-chanlab
  not_keys: "found {keys:shown}; give keys and values, as in 'key: value'"
  key_twice: "{name} is given twice; keep one"
  not_a_number: "{name} is {value:shown}; give a number with no unit, such as 1.5 or 250e-9"
  not_finite: "{name} is {value:shown}; give a finite number"
  out_of_range: "{name} is {value:g}; give {allowed}{hint}"
  zero: "{name} is 0; give a value above 0"
  not_whole: "{name} is {value:shown}; give a whole number from {lowest} to {highest}"
  not_a_flag: "{name} is {value:shown}; give true or false"
  not_text: "{name} is {value:shown}; give text"
  not_a_list: "{name} is {value:shown}; give a list, as in [a, b]"
  list_length: "{name} has {count} entries; give {allowed}"
  cannot_read: "cannot read {path}: {reason}; check the name"
  file_too_large: "{path} is over {most_bytes:,} bytes; check that it is the right file"
  folder_not_file: "{path} is a folder; give a file name"
  cannot_write: "cannot write {path}: {reason}; choose another place"
  unknown_anchor: "{line}: *{anchor} refers to nothing above it"
  nested_too_deep: "{line}: nested more than {deepest} deep; flatten it"
  too_many_values: "{line}: more than {most_values:,} values; shorten it"
  key_not_a_name: "{line}: a key is {name:shown}; give a name"
  yaml_key_twice: "{line}: {name:shown} is given twice; keep one"
  decimal_comma: "{line}: a comma stands before {name}; use a decimal point, or quote the text"
  bad_yaml: "{place}not valid YAML ({problem}); {remedy}"
  several_documents: it holds {count} YAML documents; give one
  out_of_memory: there is not enough memory for this; close other programs, or make the job smaller
  needs_more_memory: this needs about {needed_gb:.2g} GB of memory, and only {free_gb:.2g} GB are
    free; {remedy}
