id: chanlab_radio_sink
label: Radio Sink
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
- id: relay_buffer_s
  label: Relay buffer (s)
  dtype: raw
  default: None
  hide: ${ 'none' if relay_buffer_s else 'part' }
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

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ channels }

asserts:
- ${ sample_rate_hz > 0 }
- ${ 1 <= channels <= 8 }
- ${ frequency_hz is not None and gain_db is not None }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.grc.at_rate(${sample_rate_hz}, chanlab.radio_sink(${address}, ${sample_rate_hz}, ${frequency_hz}, ${gain_db},
        antenna=${antenna}, clock_source=${clock_source}, channels=${channels}, low_latency=${low_latency},
        bandwidth_hz=${bandwidth_hz}, relay_buffer_s=${relay_buffer_s}))
  callbacks:
  - "request(**{'frequency_hz': ${frequency_hz}})"
  - "request(**{'gain_db': ${gain_db}})"

documentation: |-
  Transmits, but only with a frequency and a gain. I and Q are held within full scale.

  Address: soapy:driver=NAME or uhd:ARGUMENTS. soapy:driver=chanlab_sim is a simulated radio.
  Sample rate: the other blocks rely on it, so the flowgraph stops if the radio's is over 5 ppm from it.
  Bandwidth: of the analogue filter. None takes the narrowest that passes the sample rate.
  Relay buffer: give it if the input comes from a Radio Source, to hold the delay steady. It must outlast one transfer of that radio: 0.02 for a USRP, 0.1 for a HackRF at 2 MS/s.

  Its status() method gives the level, and counts of underflows and clipping, and a relay's delay.

file_format: 1
