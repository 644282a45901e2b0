id: chanlab_power_delay_profile
label: Power Delay Profile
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
- id: averages
  label: Averages
  dtype: int
  default: '100'

inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: stream, dtype: float, optional: true}

asserts:
- ${ sample_rate_hz > 0 }
- ${ averages >= 1 }
- ${ chanlab.grc._editor.matches_correlator(locals(), False) }

templates:
  imports: from gnuradio import chanlab
  make: chanlab.power_delay_profile(${probe}, ${sample_rate_hz}, ${averages})

documentation: |-
  Averages the power of the Sliding Correlator's responses, and streams each average as probe.taps values. Its probe and sample rate must be the correlator's.

  Its summary() method gives the latest noise floor, paths, mean excess delay and RMS delay spread.

file_format: 1
