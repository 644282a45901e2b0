id: variable_chanlab_probe
label: Probe
category: '[Channel Lab]'
flags: [show_id, python]

parameters:
- id: kind
  label: Kind
  dtype: enum
  default: m_sequence
  options: [m_sequence, file]
  option_labels: [m-sequence, File]
- id: degree
  label: Degree
  dtype: int
  default: '9'
  hide: ${ 'all' if kind == 'file' else 'none' }
- id: mask
  label: Mask (0 for built-in)
  dtype: int
  default: '0'
  hide: ${ 'part' if kind == 'm_sequence' else 'all' }
- id: samples_per_chip
  label: Samples per chip
  dtype: int
  default: '2'
  hide: ${ 'all' if kind == 'file' else 'none' }
- id: rolloff
  label: Roll-off
  dtype: raw
  default: '0.25'
  hide: ${ 'all' if kind == 'file' else 'none' }
- id: file
  label: File
  dtype: file_open
  hide: ${ 'none' if kind == 'file' else 'all' }

value: ${ chanlab.load_probe(file) if kind == 'file' else chanlab.Probe.m_sequence(degree, mask, samples_per_chip, rolloff) }

asserts:
- ${ 3 <= degree <= 20 }
- ${ samples_per_chip >= 1 }
- ${ rolloff is None or 0 <= rolloff <= 1 }

templates:
  imports: from gnuradio import chanlab
  var_make: |-
    % if kind == 'file':
    self.${id} = ${id} = chanlab.load_probe(${file})
    % else:
    self.${id} = ${id} = chanlab.Probe.m_sequence(${degree}, ${mask}, ${samples_per_chip}, ${rolloff})
    % endif

documentation: |-
  One period of a sounding signal. Give its ID to the PN Source and the Sliding Correlator. len(ID) is the period in samples.

  Degree, mask: an m-sequence of 2^degree - 1 chips, as the GLFSR Source makes it.
  Roll-off: of the root-raised-cosine chips, from 2 samples per chip. None gives square chips.
  File: whole periods of any probe, as SigMF or raw IQ.

file_format: 1
