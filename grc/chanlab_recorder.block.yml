id: chanlab_recorder
label: Sounding Recorder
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
- id: folder
  label: Folder
  dtype: string
  default: sounding
- id: frequency_hz
  label: Frequency (Hz)
  dtype: raw
  default: None
  hide: part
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

asserts:
- ${ sample_rate_hz > 0 }
- ${ 1 <= receivers <= 8 }
- ${ averages >= 1 }
- ${ len(folder) > 0 }
- ${ chanlab.grc._editor.matches_correlator(locals()) }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.recorder(${probe}, ${sample_rate_hz}, ${folder}, frequency_hz=${frequency_hz},
        receivers=${receivers}, averages=${averages}, shifted=${shifted})

documentation: |-
  Stores what `chanlab sound --out` stores. The summary and plots are written when the flowgraph stops. After a kill or a full disk, what came before still opens. It never overwrites a sounding or anyone else's file: it takes the next of FOLDER-2, FOLDER-3 and so on.

  Probe, sample rate, coherent averages: as on the Sliding Correlator that feeds it. Any other value is an error. A Channel Sounder block needs them only once.
  Receivers: how many of the correlator's receivers are connected.
  Two transmitters: a second one sends the same probe shifted.

file_format: 1
