id: chanlab_radio_source
label: Radio Source
category: '[Channel Lab]'
flags: [python, throttle]

parameters:
- id: address
  label: Address
  dtype: string
  default: soapy:driver=chanlab_sim
- id: sample_rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: frequency_hz
  label: Frequency (Hz)
  dtype: raw
  default: None
- id: gain_db
  label: Gain (dB)
  dtype: raw
  default: None
- id: bandwidth_hz
  label: Bandwidth (Hz)
  dtype: raw
  default: None
  hide: part
- id: antenna
  label: Antenna
  dtype: string
  hide: part
- id: clock_source
  label: Clock source
  dtype: string
  hide: part
- id: channels
  label: Channels
  dtype: int
  default: '1'
  hide: part
- id: low_latency
  label: Low latency
  dtype: bool
  default: 'False'
  hide: part

outputs:
- domain: stream
  dtype: complex
  multiplicity: ${ channels }

asserts:
- ${ sample_rate_hz > 0 }
- ${ 1 <= channels <= 8 }
- ${ frequency_hz is not None }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.grc.at_rate(${sample_rate_hz}, chanlab.radio_source(${address}, ${sample_rate_hz}, ${frequency_hz}, ${gain_db},
        antenna=${antenna}, clock_source=${clock_source}, channels=${channels}, low_latency=${low_latency},
        bandwidth_hz=${bandwidth_hz}))
  callbacks:
  - "request(**{'frequency_hz': ${frequency_hz}})"
  - "request(**{'gain_db': ${gain_db}})"

documentation: |-
  Receives from a radio, with its AGC off. A gain of None takes the middle of its range, up to 30 dB.

  Address: soapy:driver=NAME or uhd:ARGUMENTS. soapy:driver=chanlab_sim is a simulated radio.
  Sample rate: the other blocks rely on it, so the flowgraph stops if the radio's is over 5 ppm from it.
  Bandwidth: of the analogue filter. None takes the narrowest that passes the sample rate.

  Its status() method gives the level, and counts of overflows and clipping.

file_format: 1
