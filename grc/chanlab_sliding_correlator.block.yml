id: chanlab_sliding_correlator
label: Sliding Correlator
category: '[Channel Lab]'
flags: [python]

parameters:
- id: probe
  label: Probe
  dtype: raw
  default: probe

inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: stream, dtype: complex}

templates:
  imports: from gnuradio import chanlab
  make: chanlab.sliding_correlator(${probe})

documentation: |-
  Finds the probe, continuous or in bursts, and streams one impulse response of len(probe) taps for each whole period. The path locked to lies an eighth of the way in.

  Probe: the ID of a Probe block.

  The first tap carries the tag period_start, the period's position in the input, and the tag gap if the probe's timing broke just before.

file_format: 1
