id: chanlab_channel_sounder
label: Channel Sounder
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
- id: frequency_hz
  label: Frequency (Hz)
  dtype: raw
  default: None
  hide: ${ 'part' if frequency_hz is None else 'none' }
- id: view
  label: Live display
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: folder
  label: Store in folder
  dtype: string
  hide: ${ 'none' if folder else 'part' }
- id: interval_s
  label: Interval (s)
  dtype: real
  default: '1'
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: ${ 'part' if view == 'True' else 'all' }

- id: receivers
  label: Receivers
  category: Measurement
  dtype: int
  default: '1'
  hide: part
- id: shifted
  label: Two transmitters
  category: Measurement
  dtype: bool
  default: 'False'
  hide: part
- id: tracking
  label: Track offsets
  category: Measurement
  dtype: bool
  default: 'True'
  hide: part
- id: max_cfo_hz
  label: Max carrier offset (Hz)
  category: Measurement
  dtype: raw
  default: None
  hide: ${ 'part' if tracking else 'all' }
- id: tx_rate_hz
  label: Transmitter's rate (Hz)
  category: Measurement
  dtype: raw
  default: None
  hide: ${ 'part' if tx_rate_hz is None else 'none' }
- id: max_delay_s
  label: Max delay (s)
  category: Measurement
  dtype: raw
  default: None
  hide: ${ 'part' if max_delay_s is None else 'none' }
- id: averages
  label: Coherent averages
  category: Measurement
  dtype: int
  default: '1'
  hide: part
- id: calibration
  label: Calibration folder
  category: Measurement
  dtype: string
  hide: part
- id: attenuation_db
  label: Its attenuation (dB)
  category: Measurement
  dtype: real
  default: '0'
  hide: ${ 'part' if calibration else 'all' }
- id: low_latency
  label: Low latency
  category: Measurement
  dtype: bool
  default: 'False'
  hide: part

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ receivers }
outputs:
- {domain: message, id: figures, optional: true}

asserts:
- ${ sample_rate_hz > 0 }
- ${ 0 <= (max_cfo_hz or 0) <= sample_rate_hz / 2 }
- ${ 1 <= receivers <= 8 }
- ${ averages >= 1 }
- ${ interval_s > 0 }
- ${ view == 'False' or chanlab.grc._editor.has_window() }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.channel_sounder(${probe}, ${sample_rate_hz}, ${interval_s}, view=${view},
        folder=${folder} or None, frequency_hz=${frequency_hz}, receivers=${receivers}, shifted=${shifted},
        tracking=${tracking}, max_cfo_hz=${max_cfo_hz}, tx_rate_hz=${tx_rate_hz}, max_delay_s=${max_delay_s},
        averages=${averages}, low_latency=${low_latency},
        calibration=chanlab.load_calibration(${calibration}, ${attenuation_db}) if ${calibration} else None)
    % if view == 'True':
    ${gui_hint() % ('self.%s.widget' % id)}
    % endif

documentation: |-
  The whole receiving side of a sounder. It finds the probe, takes out the radios' carrier, clock and DC offsets, and measures the channel. It can show the measurement live, and store it.

  Probe: the ID of a Probe block, or a list of them for several transmitters.
  Frequency: the carrier's. It is stored with the sounding, and widens the search for the carrier offset to 50 ppm of it.
  Store in folder: it stores what `chanlab sound --out` does, and writes the summary when the flowgraph stops. If the folder is taken it uses FOLDER-2, and so on. Leave it empty to store nothing.
  Interval: how much signal goes into each set of figures. They go out on the port "figures" as a dictionary, with the keys of `chanlab sound --json`.

  Two transmitters: a second one sends the same probe shifted.
  Track offsets: turn it off for radios that share a clock.
  Max carrier offset: None searches 16 period rates, or 1% of the sample rate if that is less.
  Transmitter's rate: give it if the probe was sent at another rate than it is received at.
  Max delay: only paths within this time of the strongest count, and only their taps are stored.
  Coherent averages: how many periods are added into each response, for a weak signal.
  Calibration folder: a stored back-to-back sounding, made through the given attenuation.

file_format: 1
