id: chanlab_fading_channel
label: Fading Channel
category: '[Channel Lab]'
flags: [python]

parameters:
- id: profile
  label: Profile
  dtype: enum
  default: EVA
  options: [file, COST207_BU12, COST207_BU12alt, COST207_BU6, COST207_BU6alt, COST207_HT12,
    COST207_HT12alt, COST207_HT6, COST207_HT6alt, COST207_RA4, COST207_RA6, COST207_TU12,
    COST207_TU12alt, COST207_TU6, COST207_TU6alt, EPA, ETU, EVA, HF_high_disturbed,
    HF_high_moderate, HF_high_quiet, HF_low_disturbed, HF_low_moderate, HF_low_quiet,
    HF_mid_disturbed, HF_mid_disturbed_nvis, HF_mid_moderate, HF_mid_quiet, ITU_IndoorA,
    ITU_IndoorB, ITU_PedA, ITU_PedB, ITU_VehA, ITU_VehB, SUI-1, SUI-2, SUI-3, SUI-4, SUI-5,
    SUI-6, TDL-A, TDL-B, TDL-C, TDL-D, TDL-E, TDLA30, TDLB100, TDLC300, AWGN, BirthDeath,
    CCIR_good, CCIR_moderate, CCIR_poor, HST, HST_1, HST_1_500a, HST_1_500b, HST_3, HST_3_500a,
    HST_3_500b, Moving_1, Moving_2, Moving_UMTS, Rayleigh]
  option_labels: [Scenario file]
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
  dtype: raw
  default: '70'
  hide: ${ 'all' if profile == 'file' else 'none' }
- id: speed_m_s
  label: Speed (m/s)
  dtype: raw
  default: None
  hide: ${ 'part' if speed_m_s is None else 'none' }
- id: gain_db
  label: Gain (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if gain_db is None else 'none' }
- id: snr_db
  label: SNR (dB)
  dtype: raw
  default: None
- id: cross_coupling_db
  label: Cross coupling (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if cross_coupling_db is None else 'none' }
- id: keys
  label: More scenario keys
  dtype: raw
  default: '{}'
  hide: part
- id: inputs
  label: Inputs
  dtype: int
  default: '1'
  hide: part
- id: outputs
  label: Outputs
  dtype: int
  default: '1'
  hide: part
- id: seed
  label: Seed
  dtype: raw
  default: None
- id: gains_every
  label: True gains every (samples)
  dtype: int
  default: '0'
  hide: part
- id: paths
  label: Paths in the scenario
  dtype: int
  default: '9'
  hide: ${ 'part' if gains_every else 'all' }
- id: low_latency
  label: Low latency
  dtype: bool
  default: 'False'
  hide: part
- id: aligned
  label: Aligned
  dtype: bool
  default: 'False'
  hide: ${ 'none' if aligned else 'part' }
- id: length_tag
  label: Length tag
  dtype: string
  default: ''
  hide: ${ 'none' if length_tag else 'part' }
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: ${ 'part' if threads == 1 else 'none' }

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ inputs }
- {domain: message, id: control, optional: true}

outputs:
- domain: stream
  dtype: complex
  multiplicity: ${ outputs }
- label: gains
  domain: stream
  dtype: complex
  vlen: ${ paths * inputs * outputs }
  optional: true
  hide: ${ not gains_every }

asserts:
- ${ sample_rate_hz > 0 }
- ${ profile == 'file' or 0 <= (max_doppler_hz or 0) <= 0.05 * sample_rate_hz }
- ${ (speed_m_s or 0) >= 0 }
- ${ 1 <= inputs <= 8 and 1 <= outputs <= 8 }
- ${ isinstance(keys, dict) }
- ${ gains_every >= 0 }
- ${ threads >= 1 }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.fading_channel(
        chanlab.grc.scenario(
    % if profile == 'file':
            file=${scenario_file},
    % else:
            profile="${profile}", max_doppler_hz=${max_doppler_hz},
    % endif
            inputs=${inputs}, outputs=${outputs}, keys=${keys}, speed_m_s=${speed_m_s},
            gain_db=${gain_db}, snr_db=${snr_db}, cross_coupling_db=${cross_coupling_db}),
        ${sample_rate_hz}, seed=${seed}, gains_every=${gains_every}, low_latency=${low_latency},
        aligned=${aligned}, length_tag=${length_tag}, threads=${threads})
  callbacks:
  - request(max_doppler_hz=${max_doppler_hz})
  - request(speed_m_s=${speed_m_s})
  - request(gain_db=${gain_db})
  - request(snr_db=${snr_db})
  - request(cross_coupling_db=${cross_coupling_db})
  - request(scenario_file=${scenario_file})

documentation: |-
  A time-varying multipath channel, from a standard profile or a scenario file. A setting of None leaves the profile's or the file's own. Doppler, speed, gain, SNR, coupling and the file can change while running.

  Speed: replaces the Doppler, and needs carrier_hz.
  SNR: over the whole sample rate, for an input of power signal_power (default 1). With dict(signal_power='keyed') among the keys, it measures the power between the input's silences.
  More scenario keys: any keys of a scenario file, as in dict(carrier_hz=900e6, signal_power=0.2).
  Inputs, Outputs: the antennas of a profile or, with a cross coupling, its 1 or 2 polarisations. For a file they must match it.
  Seed: a number repeats one channel. None draws a new one at each run.
  True gains: above 0, an output gives each path's gain at every so many samples.
  Low latency: holds its buffers to about 2 ms, at some cost in speed.
  Aligned: puts each output sample and tag where its input was. A finite stream keeps its end.
  Length tag: for a tagged stream, such as packet_len. It aligns too, and each packet comes out without waiting for the next.
  Threads: how many share the work. The channel is the same for any number.

  The control port takes a dictionary or a (key . value) pair: speed_m_s, max_doppler_hz, gain_db, snr_db, cross_coupling_db, profile, scenario or scenario_file. A bad message is logged and ignored.

  Unless it is aligned, the output is 11 samples late, and tags move with it.

file_format: 1
