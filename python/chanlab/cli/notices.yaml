# The words of each notice, by its code. base/notices.py describes the marks in them.

errors:
  not_a_quantity: "{name} is {value:shown}; give {wanted}, such as {examples}"
  other_quantity: "{name} is {value:shown}, which is {found}; give {wanted}, such as {examples}"
  doubtful_unit: "{name} is {value:shown}, whose m could mean two things; write {first} or {second}"
  comma_in_number: "{name} is {value:shown}; give {wanted} with no comma, such as {examples}, and
    put spaces between several"
  no_power: "{name} is {value:shown}; give a finite power above 0"
  not_a_range: "{name} is {value:shown}; write a range as START:STEP:STOP, such as 0:5:20"
  range_of_watts: "{name} is {value:shown}; write a range of powers in dBm"
  range_order: "{name} is {value:shown}, but a range is START:STEP:STOP, and these steps miss the
    stop; write {swapped} if you meant that, or else end it on a step"
  range_never_arrives: "{name} is {value:shown}, whose step does not lead from its start to its
    stop; write START:STEP:STOP, each with its own unit"
  range_too_long: "{name} is {value:shown}, which has over {most:,} values; take a larger step, and
    give each part its own unit"
  unknown_command: "unknown command {command:shown}{guess}; `chanlab help` lists them"
  unknown_flag: "unknown flag {flag:shown}{guess}; `{help}` lists them"
  flag_before_command: "unknown flag {flag:shown}{guess}; a command comes before its flags, and
    `chanlab help` lists them"
  unit_apart: "{unit:shown} stands alone; write a unit right after its number, as in 10{unit}"
  word_left_over: "{word:shown} belongs to no flag; leave it out, or quote a value that has spaces"
