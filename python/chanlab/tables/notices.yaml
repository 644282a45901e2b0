# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  unit_assumed_of_column: "{name} names no unit, and was read as {symbol}"
  unit_replaced: "{name} was read as {given}, though it says {symbol}"
  groups_pooled: "{name:shown} has {count} values, and all rows were taken together; if those are
    separate measurements, give each a file"
  rows_left_out: "{count} rows {reason} were left out (line {listed})"

errors:
  pickled_objects: it holds Python objects, which are not safe to load; save plain numbers
  array_cut_short: an array is shorter than its header says; save it again
  archive_without_arrays: it is an archive or a workbook without arrays; save a table as CSV
  matlab_73: "{path} is a MATLAB 7.3 file; save it with -v7"
  too_large_for_memory: "{path} does not fit in memory; save a part of it"
  cannot_read_arrays: cannot read {path} ({error}); save it again as plain numbers
  damaged_npy_header: its NumPy header is damaged; save it again
  logarithmic_distance: "{path}: {name:shown} is a logarithm; give plain distances"
  columns_unclear: "{path}: {found} could both be meant; name one"
  no_such_column: "{path} has no column {wanted}; give 1 to {width}"
  mixed_decimal_marks: "{path} mixes decimal points and commas; use one"
  decimal_mark_unclear: "{path}: {doubtful} may hold a decimal or a thousands mark; write it
    without"
  bad_cell: "{path}: line {line} has {cell:shown}; write a plain number"
  bad_column: "{path}: the column {error}"
  not_a_text_file: "{path} is not text; save it as CSV"
  bad_quotes: "{path}: {error}; check its quotes"
  no_rows: "{path} holds no rows of numbers; give a table"
  unknown_unit: "{subject} is in {text:shown}, which is no known unit of {name}; use one of:
    {symbols}"
  unpacks_too_large: its {file_bytes:,} bytes would unpack to {unpacked_bytes:,}, over the limit of
    {most_bytes} MiB; {remedy}
  unusual_compression: it is not zipped with the usual Deflate; unpack it first
  archive_headers_too_large: it claims over {most_tar_header_bytes} MiB of headers; copy it again
