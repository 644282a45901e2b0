# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  cf32_assumed: "{name} was read as cf32; give <sample_format> if it is not"
  raw_seems_other_kind: "{name} was read as raw samples, but it seems to be {kind}"
  stated_rate_replaced: <sample_rate_hz={given_hz:g}> was used, though the file states {stored_hz:g}
    Hz
  raw_output_misnamed: the output holds raw {sample_type} samples, and is no {suffix} file; name it
    .npy or .sigmf-meta for one with a header
  output_clipped: "{count} values were clipped at full scale; write floats, or {remedy}"
  output_near_rounding: the output is only {over_rounding_db:.0f} dB over the noise of rounding it
    to {sample_type}; write a wider type, or raise its level
  sample_type_doubtful: "{name} was read as {used}, but its samples look like {likely}; if they are,
    give <sample_format={likely}>"
  two_series_as_iq: "{name} holds two real series, which were read as I and Q"
  maybe_interleaved: if the values of {name} are I and Q in turn, save them with shape (n, 2)
  file_cut_short: it is shorter than its header says
  bytes_after_array: "{spare:,} bytes follow its first array, and were left out"
  real_samples: the samples are real; Q was taken as zero
  header_losses: its headers show {lost_samples} samples lost in {gaps:of gap}, the first after
    sample {after}
  truncated_sample: the last sample is truncated; its {spare_bytes} bytes were left out
  invalid_samples: "{count} NaN or infinite samples were read as zero"
  frequency_changes: its frequency changes {count:of time}, first from {first} to {second} at sample
    {sample}, and all of it was taken as one channel; split it to keep them apart
  capture_breaks: the times of its captures show {count:of break}, the first at sample {sample}, and
    those samples are not counted as lost; add core:global_index
  bad_annotations: its "annotations" are not a list of objects, and were left out
  second_wav_left_out: its last {unread:,} bytes are another WAV file, and were left out
  damaged_end_left_out: its last {spare:,} bytes are damaged, and were left out
  wav_header_short: its header counts {stated:,} bytes of samples, but {found:,} follow, as when a
    recorder is killed; all were read

errors:
  ragged_samples: the rows of samples differ in length; cut them to one
  not_samples: samples is {samples:shown}; give a complex array or a file name
  empty_samples: samples is empty; give the received samples
  real_array: samples is real ({dtype}); give I + 1j * Q, or samples.astype(complex) if the signal
    really has no Q
  bad_samples_shape: samples has shape {shape}; give shape (n,), or (receivers, n) with up to
    {most_channels} receivers{hint}
  damaged_file_meta: the header at byte {position} is damaged; cut the file there
  file_meta_not_complex: its samples are not complex; record I and Q
  rate_changes: its rate changes from {rate_hz:g} to {next_hz:g} Hz; split it
  unknown_format: "{subject} does not tell its format{hint}; give <sample_format>
    ({raw_formats:list})"
  unknown_sample_format: "unknown sample format {value:shown}{guess}; use one of: {formats:list},
    where c is for I and Q, and r for real samples"
  format_lacks_layout: "the sample format {value:shown} does not tell whether there are I and Q;
    give {complex} for I and Q, or {real} for real samples such as audio"
  format_is_kind_of_file: "{value:shown} is a kind of file, not a sample format; a file's name or
    header tells its kind, so leave it out"
  damaged_sdriq: its header is damaged, or older than SDRangel 4.2.1; mend it with SDRangel's
    rescuesdriq, or give <sample_format> and <sample_rate_hz>
  not_a_recording: "{problem}; give the name of a recording"
  set_of_arrays: it is a set of arrays; save the samples alone, with numpy.save
  other_kind_of_file: it is {kind}, not samples; {remedy}
  standard_input_not_read: only emulate reads standard input; save the samples, and name the file
  mono_file: it has 1 channel; give stereo, with I left and Q right
  empty_recording: it holds no samples; give a recording
  cannot_read_recording: "cannot read {path}: {reason}"
  format_contradicted: <sample_format> is {sample_format}, but {path} says that it is {name}; leave
    <sample_format> out
  rate_too_low: "{name} is {rate_hz:g}, too low for a sample rate{rate_hint}"
  no_sample_rate: "{path} does not state its sample rate; give <sample_rate_hz> in Hz"
  unwritable_extension: cannot write samples as {suffix}; use .sigmf-meta or .cf32
  complex_as_audio: cannot write complex samples as {suffix}, which is for mono audio; use
    .sigmf-meta or .cf32
  complex_as_real: complex samples cannot be written as {sample_format}; write cf32 or ci16
  raw_has_one_channel: a raw file cannot tell its {channels} channels apart; name the output
    {example}
  npy_not_numbers: it holds values of type {dtype}; save complex numbers
  bad_npy_shape: its array has shape {shape}; save complex samples with shape (n,), or (channels, n)
    for up to {most_channels}. If these are responses, give them to `chanlab analyze`
  npy_cut_short: it is shorter than its header says; save it again
  npy_type_unwritable: a .npy file of {channels} channels cannot hold {sample_type}; write cf32, or
    SigMF
  sdriq_bits: its header gives samples of {bits} bits; record 16 or 24
  sdriq_needs_rate: a {suffix} file states its rate in whole Hz; give <sample_rate_hz>, or write
    SigMF
  archive_count: it is an archive with {count} {extension} files; unpack it, and name one file
  archive_too_full: it holds over {most_entries:,} files; {remedy}
  damaged_archive: it is a damaged archive, or a compressed file of another kind; copy it again, or
    unpack it first
  metadata_too_large: its metadata is over {most_meta_bytes:,} bytes; shorten it
  captures_out_of_order: the captures are out of order; sort them by core:sample_start
  bad_json: not valid JSON ({error}); mend the metadata
  no_global_object: the metadata has no "global" object; give a SigMF file
  bad_captures: "\"captures\" is not a list of objects; mend the metadata"
  no_datatype: core:datatype is missing; add it, such as cf32_le
  data_file_missing: its data file {data_file} is missing; put it beside the metadata
  input_is_terminal: the input is -, but standard input is a terminal; pipe samples into it
  output_is_terminal: the output is -, but standard output is a terminal; pipe it on, or name a file
  wav_encoding: its samples are of encoding {encoding}, {bits} bits; save PCM or float
  wav_channels: it has {channels} channels; give mono audio, or stereo with I left and Q right
  wav_incomplete: this WAV file has no format or no samples; record it again
  wav_type_unwritable: a WAV file cannot hold {name}; write a raw file
  wav_rate_unwritable: a WAV file cannot state a rate of {sample_rate_hz} Hz; write a raw file
  not_valid_sigmf: "SigMF cannot hold this {key}: {reason}; write a raw or .npy file"

phrases:
  raise_headroom: raise <headroom_db>
  lower_the_gain: lower the gain
