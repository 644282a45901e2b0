id: chanlab_fading_channel
label: Fading Channel
category: '[Channel Lab]'
flags: [python]

parameters:
- id: profile
  label: Profile
  dtype: enum
  default: EVA
  options: [EPA, EVA, ETU, file]
  option_labels: [EPA, EVA, ETU, Scenario file]
- id: scenario_file
  label: Scenario file
  dtype: file_open
  hide: ${ 'none' if profile == 'file' else 'all' }
- id: sample_rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: max_doppler_hz
  label: Max Doppler (Hz)
  dtype: real
  default: '70'
  hide: ${ 'all' if profile == 'file' else 'none' }
- id: snr_db
  label: SNR (dB)
  dtype: raw
  default: None
  hide: ${ 'all' if profile == 'file' else 'none' }
- id: signal_power
  label: Input power (linear)
  dtype: real
  default: '1'
  hide: ${ 'all' if profile == 'file' else 'part' }
- id: seed
  label: Seed
  dtype: raw
  default: None

inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ sample_rate_hz > 0 }
- ${ profile == 'file' or 0 <= max_doppler_hz <= 0.05 * sample_rate_hz }
- ${ signal_power > 0 }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.fading_channel(
    % if profile == 'file':
        chanlab.Scenario.load(${scenario_file}),
    % else:
        chanlab.Scenario.from_profile("${profile}", max_doppler_hz=${max_doppler_hz},
            noise=None if ${snr_db} is None else dict(snr_db=${snr_db}, signal_power=${signal_power})),
    % endif
        ${sample_rate_hz}, seed=${seed})

documentation: |-
  A time-varying multipath channel, from a standard profile or a scenario file.

  SNR: over the whole sample rate, for an input of the stated mean power. None adds no noise.
  Seed: a number repeats one channel. None draws a new one at each run.

  The output is 11 samples late, and tags move with it.

file_format: 1
