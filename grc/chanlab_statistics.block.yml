id: chanlab_statistics
label: Channel Statistics
category: '[Channel Lab]'
flags: [python]

parameters:
- id: probe
  label: Probe
  dtype: raw
  default: probe
- id: sample_rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: interval_s
  label: Interval (s)
  dtype: real
  default: '1'
- id: receivers
  label: Receivers
  dtype: int
  default: '1'
  hide: part
- id: averages
  label: Coherent averages
  dtype: int
  default: '1'
  hide: part
- id: shifted
  label: Two transmitters
  dtype: bool
  default: 'False'
  hide: part

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ receivers * (len(probe) if isinstance(probe, (list, tuple)) else 1) }
outputs:
- {domain: message, id: figures, optional: true}

asserts:
- ${ sample_rate_hz > 0 }
- ${ 1 <= receivers <= 8 }
- ${ averages >= 1 }
- ${ interval_s > 0 }
- ${ chanlab.grc._editor.matches_correlator(locals()) }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.statistics(${probe}, ${sample_rate_hz}, ${interval_s},
        receivers=${receivers}, averages=${averages}, shifted=${shifted})

documentation: |-
  Publishes the figures of each interval of signal as a dictionary, with the keys of `chanlab sound --json`. When it falls behind it skips snapshots.

  Probe, sample rate, coherent averages: as on the Sliding Correlator that feeds it. Any other value is an error. A Channel Sounder block needs them only once.
  Receivers: how many of the correlator's receivers are connected.
  Two transmitters: a second one sends the same probe shifted.

file_format: 1
