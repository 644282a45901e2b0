id: chanlab_network_channel
label: Network Channel
category: '[Channel Lab]'
flags: [python]

parameters:
- id: source
  label: Described by
  dtype: enum
  default: file
  options: [file, keys]
  option_labels: [A network file, A dictionary]
  hide: part
- id: network_file
  label: Network file
  dtype: file_open
  default: ''
  hide: ${ 'none' if source == 'file' else 'all' }
- id: keys
  label: Network keys
  dtype: raw
  default: '{}'
  hide: ${ 'part' if source == 'keys' else 'all' }
- id: sample_rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: changes
  label: Link changes
  dtype: raw
  default: '[]'
  hide: part
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ len(chanlab.grc._network_editor.ports(locals()).inputs) }
  optional: ${ not chanlab.grc._network_editor.ports(locals()).are_known }
- {domain: message, id: control, optional: true}

outputs:
- domain: stream
  dtype: complex
  multiplicity: ${ len(chanlab.grc._network_editor.ports(locals()).outputs) }
  optional: ${ not chanlab.grc._network_editor.ports(locals()).are_known }

asserts:
- ${ threads >= 1 }
- ${ chanlab.grc._network_editor.is_valid(locals()) }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.network_channel(
    % if source == 'file':
        chanlab.Network.load(${network_file}, ${seed}, threads=${threads}),
    % else:
        chanlab.Network(${keys}, ${seed}, threads=${threads}),
    % endif
        ${sample_rate_hz}, ${changes})
  callbacks:
  - request(${changes})

documentation: |-
  Many radios on one emulated air. Each receiver hears the sum of its links, and a noise of its own. There is an input for each antenna of each sender, and an output for each antenna of each receiver. They are in the order of the nodes, and bear their names. The files and sockets that the nodes name are not opened.

  Network file: the YAML file that chanlab network takes. Its name counts from the flowgraph's folder.
  Network keys: the same keys as a dictionary, in place of a file.
  Sample rate: the flowgraph's rate, which must be the network's.
  Link changes: a list of dictionaries, which follow their variables while running. Each names links as the file does, and sets gain_db, max_doppler_hz, speed_m_s, profile or cross_coupling_db. An example is [{'from': 'jammer', 'to': 'phone', 'gain_db': jamming}].
  Seed: a number repeats one network. None takes the file's, or else draws a new one at each run.
  Threads: how many share the work. The output is the same for any number.

  The outputs are 11 samples late, and carry no tags. The block waits for all of its inputs, so give a silent node a Null Source.

  The control port takes one such dictionary in each message. A bad message is logged and ignored.

file_format: 1
