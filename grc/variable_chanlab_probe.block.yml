id: variable_chanlab_probe
label: Probe
category: '[Channel Lab]'
flags: [show_id, python]

parameters:
- id: kind
  label: Kind
  dtype: enum
  default: m_sequence
  options: [m_sequence, gold, zadoff_chu, multitone, pulse_train, cw, file]
  option_labels: [m-sequence, Gold, Zadoff-Chu, Multitone, Pulse train, CW, File]
- id: degree
  label: Degree
  dtype: int
  default: '9'
  hide: ${ 'none' if kind in ('m_sequence', 'gold') else 'all' }
- id: mask
  label: Mask (0 for built-in)
  dtype: int
  default: '0'
  hide: ${ 'part' if kind in ('m_sequence', 'gold') else 'all' }
- id: length
  label: Length (chips)
  dtype: int
  default: '509'
  hide: ${ 'all' if kind in ('m_sequence', 'gold', 'file') else 'none' }
- id: index
  label: Index or root
  dtype: int
  default: '1'
  hide: ${ 'none' if kind in ('gold', 'zadoff_chu') else 'all' }
- id: samples_per_chip
  label: Samples per chip
  dtype: int
  default: '2'
  hide: ${ 'all' if kind in ('cw', 'file') else 'none' }
- id: rolloff
  label: Roll-off
  dtype: raw
  default: '0.25'
  hide: ${ 'all' if kind in ('cw', 'file') else 'none' }
- id: file
  label: File
  dtype: file_open
  hide: ${ 'none' if kind == 'file' else 'all' }

value: ${ chanlab.grc.probe(kind, degree, mask, length, index, samples_per_chip, rolloff, file) }

asserts:
- ${ 3 <= degree <= 20 }
- ${ kind != 'gold' or degree % 4 != 0 }
- ${ length >= (128 if kind == 'cw' else 7) }
- ${ samples_per_chip >= 1 }
- ${ rolloff is None or 0 <= rolloff <= 1 }

templates:
  imports: from gnuradio import chanlab
  var_make: |-
    self.${id} = ${id} = chanlab.grc.probe("${kind}", ${degree}, ${mask}, ${length}, ${index}, ${samples_per_chip}, ${rolloff}, ${file})

documentation: |-
  One period of a sounding signal. Give its ID to the PN Source and the correlators. len(ID) is the period in samples, and ID.taps the length of a response.

  Degree, mask: a code of 2^degree - 1 chips, from the register of the GLFSR Source.
  Index or root: which Gold code, or the root of a Zadoff-Chu sequence.
  Roll-off: of the root-raised-cosine chips, from 2 samples per chip. None gives square chips.
  File: whole periods of any probe, as SigMF or raw IQ.

file_format: 1
