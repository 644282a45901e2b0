id: chanlab_classical_correlator
label: Classical Sliding Correlator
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
- id: slide_factor
  label: Slide factor
  dtype: int
  default: '5000'

inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ sample_rate_hz > 0 }
- ${ 8 <= slide_factor <= 1000000 }

templates:
  imports: from gnuradio import chanlab
  make: chanlab.classical_correlator(${probe}, ${sample_rate_hz}, ${slide_factor})

documentation: |-
  Multiplies the input by a replica of the probe clocked slower by 1 / slide factor, and low-pass filters the product. The impulse response comes out dilated in time by the slide factor.

  Each output is one sample of delay further on, and the tag sweep_start marks delay 0. A sweep has len(probe) outputs. Its dynamic range is best from a slide factor of about four times the code's length.

  It tracks no offsets, so the radios must share a clock.

file_format: 1
