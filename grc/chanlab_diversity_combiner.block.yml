id: chanlab_diversity_combiner
label: Diversity Combiner
category: '[Channel Lab]'
flags: [python]

parameters:
- id: method
  label: Method
  dtype: enum
  default: maximal_ratio
  options: [selection, equal_gain, maximal_ratio]
  option_labels: [Selection, Equal gain, Maximal ratio]
- id: branches
  label: Branches
  dtype: int
  default: '2'
- id: window_samples
  label: Window (samples)
  dtype: real
  default: '100'
- id: known_gains
  label: Known gains
  dtype: bool
  default: 'False'
  hide: part

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ branches }
- label: gains
  domain: stream
  dtype: complex
  vlen: ${ branches }
  hide: ${ not known_gains }
outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ 1 <= branches <= 64 }
- ${ window_samples >= 1 }

templates:
  imports: from gnuradio import chanlab
  make: chanlab.diversity_combiner("${method}", ${branches}, ${window_samples}, ${known_gains})

documentation: |-
  Combines flat-fading branches from spaced antennas, polarisations or distant ports. The output has the noise power of one branch.

  Window: levels and phases are averaged over it. Keep it well under a fade. For macroscopic selection make it many fades long.
  Known gains: takes the gains from a vector input instead. Delay the Fading Channel's gains output by its 11 samples of latency.

file_format: 1
