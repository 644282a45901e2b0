id: chanlab_pn_source
label: PN Source
category: '[Channel Lab]'
flags: [python]

parameters:
- id: probe
  label: Probe
  dtype: raw
  default: probe
- id: periods
  label: Periods (0 for endless)
  dtype: int
  default: '0'

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ periods >= 0 }

templates:
  imports: from gnuradio import chanlab
  make: chanlab.pn_source(${probe}, ${periods})

documentation: |-
  Repeats a probe. Generated probes peak at 0.7, which leaves a DAC room for overshoot.

  Probe: the ID of a Probe block.

file_format: 1
