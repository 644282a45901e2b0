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
- id: shifted
  label: Second transmitter
  dtype: bool
  default: 'False'
  hide: part

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ periods >= 0 }

templates:
  imports: from gnuradio import chanlab
  make: chanlab.pn_source(${probe}, ${periods}, shifted=${shifted})

documentation: |-
  Repeats a probe. Generated probes peak at 0.7, which leaves a DAC room for overshoot.

  Probe: the ID of a Probe block.
  Second transmitter: sends it 0.4 of a period late, so that two can share one probe.

file_format: 1
