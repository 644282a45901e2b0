id: chanlab_fading_channel
label: Fading Channel
category: '[Channel Lab]'
flags: [python]

parameters:
- id: profile
  label: Profile
  dtype: enum
  default: EVA
  # scripts/list_profiles.py writes this list.
  options:
  - own
  - file
  - replay
  - variable
  - AWGN
  - Rayleigh
  - HST
  - HST_1
  - HST_1_500a
  - HST_1_500b
  - HST_3
  - HST_3_500a
  - HST_3_500b
  - BirthDeath
  - Moving_1
  - Moving_2
  - Moving_UMTS
  - EPA
  - ETU
  - EVA
  - NTN-TDL-A
  - NTN-TDL-B
  - NTN-TDL-C
  - NTN-TDL-D
  - NTN-TDLA100
  - NTN-TDLC5
  - CDL-A
  - CDL-B
  - CDL-C
  - CDL-D
  - CDL-E
  - TDL-A
  - TDL-B
  - TDL-C
  - TDL-D
  - TDL-E
  - TDLA30
  - TDLB100
  - TDLC300
  - TGn-A
  - TGn-B
  - TGn-C
  - TGn-D
  - TGn-E
  - TGn-F
  - ITU_IndoorA
  - ITU_IndoorB
  - ITU_PedA
  - ITU_PedB
  - ITU_VehA
  - ITU_VehB
  - COST207_BU12
  - COST207_BU12alt
  - COST207_BU6
  - COST207_BU6alt
  - COST207_HT12
  - COST207_HT12alt
  - COST207_HT6
  - COST207_HT6alt
  - COST207_RA4
  - COST207_RA6
  - COST207_TU12
  - COST207_TU12alt
  - COST207_TU6
  - COST207_TU6alt
  - SUI-1
  - SUI-2
  - SUI-3
  - SUI-4
  - SUI-5
  - SUI-6
  - CCIR_good
  - CCIR_moderate
  - CCIR_poor
  - HF_high_disturbed
  - HF_high_moderate
  - HF_high_quiet
  - HF_low_disturbed
  - HF_low_moderate
  - HF_low_quiet
  - HF_mid_disturbed
  - HF_mid_disturbed_nvis
  - HF_mid_moderate
  - HF_mid_quiet
  option_labels:
  - "Own paths"
  - "Scenario file"
  - "Replay a sounding"
  - "Named by a variable"
  - "Basic: AWGN"
  - "Basic: Rayleigh"
  - "Train: HST, 750 Hz"
  - "Train: HST_1, 1340 Hz"
  - "Train: HST_1_500a, 1944 Hz"
  - "Train: HST_1_500b, 1750 Hz"
  - "Train: HST_3, 1150 Hz"
  - "Train: HST_3_500a, 1944 Hz"
  - "Train: HST_3_500b, 1750 Hz"
  - "Moving: BirthDeath"
  - "Moving: Moving_1, 200 Hz"
  - "Moving: Moving_2"
  - "Moving: Moving_UMTS"
  - "LTE: EPA"
  - "LTE: ETU"
  - "LTE: EVA"
  - "Satellite: NTN-TDL-A"
  - "Satellite: NTN-TDL-B"
  - "Satellite: NTN-TDL-C"
  - "Satellite: NTN-TDL-D"
  - "Satellite: NTN-TDLA100"
  - "Satellite: NTN-TDLC5"
  - "5G: CDL-A"
  - "5G: CDL-B"
  - "5G: CDL-C"
  - "5G: CDL-D"
  - "5G: CDL-E"
  - "5G: TDL-A"
  - "5G: TDL-B"
  - "5G: TDL-C"
  - "5G: TDL-D"
  - "5G: TDL-E"
  - "5G: TDLA30"
  - "5G: TDLB100"
  - "5G: TDLC300"
  - "Wi-Fi: TGn-A, 5.84 Hz"
  - "Wi-Fi: TGn-B, 5.84 Hz"
  - "Wi-Fi: TGn-C, 5.84 Hz"
  - "Wi-Fi: TGn-D, 5.84 Hz"
  - "Wi-Fi: TGn-E, 5.84 Hz"
  - "Wi-Fi: TGn-F, 5.84 Hz"
  - "ITU: ITU_IndoorA"
  - "ITU: ITU_IndoorB"
  - "ITU: ITU_PedA"
  - "ITU: ITU_PedB"
  - "ITU: ITU_VehA"
  - "ITU: ITU_VehB"
  - "GSM: COST207_BU12"
  - "GSM: COST207_BU12alt"
  - "GSM: COST207_BU6"
  - "GSM: COST207_BU6alt"
  - "GSM: COST207_HT12"
  - "GSM: COST207_HT12alt"
  - "GSM: COST207_HT6"
  - "GSM: COST207_HT6alt"
  - "GSM: COST207_RA4"
  - "GSM: COST207_RA6"
  - "GSM: COST207_TU12"
  - "GSM: COST207_TU12alt"
  - "GSM: COST207_TU6"
  - "GSM: COST207_TU6alt"
  - "Fixed: SUI-1, 0.5 Hz"
  - "Fixed: SUI-2, 0.25 Hz"
  - "Fixed: SUI-3, 0.5 Hz"
  - "Fixed: SUI-4, 0.25 Hz"
  - "Fixed: SUI-5, 2.5 Hz"
  - "Fixed: SUI-6, 0.5 Hz"
  - "HF: CCIR_good, 0.1 Hz"
  - "HF: CCIR_moderate, 0.5 Hz"
  - "HF: CCIR_poor, 1 Hz"
  - "HF: HF_high_disturbed, 30 Hz"
  - "HF: HF_high_moderate, 10 Hz"
  - "HF: HF_high_quiet, 0.5 Hz"
  - "HF: HF_low_disturbed, 10 Hz"
  - "HF: HF_low_moderate, 1.5 Hz"
  - "HF: HF_low_quiet, 0.5 Hz"
  - "HF: HF_mid_disturbed, 1 Hz"
  - "HF: HF_mid_disturbed_nvis, 1 Hz"
  - "HF: HF_mid_moderate, 0.5 Hz"
  - "HF: HF_mid_quiet, 0.1 Hz"
  # End of the list
- id: profile_name
  label: Profile name
  dtype: string
  default: EVA
  hide: ${ 'none' if profile == 'variable' else 'all' }
- id: scenario_file
  label: Scenario file
  dtype: file_open
  hide: ${ 'none' if profile == 'file' else 'all' }
- id: sounding
  label: Sounding folder
  dtype: dir_select
  default: sounding
  hide: ${ 'none' if profile == 'replay' else 'all' }
- id: path_units
  label: Paths in
  dtype: enum
  default: seconds
  options: [seconds, samples]
  option_labels: [Seconds and dB, Samples and magnitudes]
  hide: ${ 'part' if profile == 'own' else 'all' }
- id: delays_s
  label: Delays (s)
  dtype: raw
  default: '[0, 1e-6, 3e-6]'
  hide: ${ 'none' if profile == 'own' and path_units == 'seconds' else 'all' }
- id: powers_db
  label: Powers (dB)
  dtype: raw
  default: '[0, -3, -10]'
  hide: ${ 'none' if profile == 'own' and path_units == 'seconds' else 'all' }
- id: delays_samples
  label: Delays (samples)
  dtype: raw
  default: '[0, 1, 3]'
  hide: ${ 'none' if profile == 'own' and path_units == 'samples' else 'all' }
- id: magnitudes
  label: Magnitudes
  dtype: raw
  default: '[1, 0.7, 0.3]'
  hide: ${ 'none' if profile == 'own' and path_units == 'samples' else 'all' }
- id: normalize
  label: Normalize
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'all' if profile != 'own' else 'part' if normalize == 'True' else 'none' }
- id: spectrum
  label: Doppler spectrum
  dtype: enum
  default: jakes
  options: [jakes, flat, gaussian, rounded, bell, static]
  option_labels: [Classical (Jakes), Flat, Gaussian, Rounded, Bell, No fading]
  hide: ${ 'none' if profile == 'own' else 'all' }
- id: phases_deg
  label: Phases (degrees)
  dtype: raw
  default: None
  hide: ${ 'all' if (profile, path_units, spectrum) != ('own', 'seconds', 'static') else 'part' if phases_deg is None else 'none' }
- id: path_k_factor_db
  label: K factor (dB)
  dtype: raw
  default: None
  hide: ${ 'all' if profile != 'own' or spectrum == 'static' else 'part' if path_k_factor_db is None else 'none' }
- id: los_doppler_ratio
  label: Direct ray's Doppler ratio
  dtype: raw
  default: '0'
  hide: ${ 'all' if profile != 'own' or spectrum == 'static' or path_k_factor_db is None else 'none' if los_doppler_ratio else 'part' }
- id: sample_rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: max_doppler_hz
  label: Max Doppler (Hz)
  dtype: raw
  default: "'auto'"
  options: ["'auto'"]
  option_labels: [Automatic]
  hide: ${ 'all' if profile in ('file', 'replay') else 'none' }
# A saved block with a file may hold any value in the hidden field above, so files have their own.
- id: file_doppler_hz
  label: Max Doppler (Hz)
  dtype: raw
  default: None
  options: [None]
  option_labels: [From the file]
  hide: ${ 'none' if profile == 'file' else 'all' }
- id: gain_db
  label: Gain (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if gain_db is None else 'none' }
- id: snr_db
  label: SNR (dB)
  dtype: raw
  default: None
- id: snr_bandwidth_hz
  label: SNR bandwidth (Hz)
  dtype: raw
  default: None
  hide: ${ 'part' if snr_bandwidth_hz is None else 'none' }
- id: signal_power
  label: Input power
  dtype: raw
  default: None
  options: [None, "'keyed'"]
  option_labels: [None, Measured]
  hide: ${ 'part' if signal_power is None else 'none' }
- id: seed
  label: Seed
  dtype: raw
  default: None
- id: keys
  label: More scenario keys
  dtype: raw
  default: '{}'
  hide: ${ 'none' if keys else 'part' }

- id: carrier_hz
  label: Carrier (Hz)
  category: Propagation
  dtype: raw
  default: None
  hide: ${ 'part' if carrier_hz is None else 'none' }
- id: speed_m_s
  label: Speed (m/s)
  category: Propagation
  dtype: raw
  default: None
  hide: ${ 'part' if speed_m_s is None else 'none' }
- id: delay_spread_s
  label: RMS delay spread (s)
  category: Propagation
  dtype: raw
  default: None
  hide: ${ 'part' if delay_spread_s is None else 'none' }
- id: shadowing_db
  label: Shadowing (dB)
  category: Propagation
  dtype: raw
  default: None
  hide: ${ 'part' if shadowing_db is None else 'none' }
- id: decorrelation_m
  label: Shadowing distance (m)
  category: Propagation
  dtype: raw
  default: None
  hide: ${ 'part' if decorrelation_m is None else 'none' }

- id: inputs
  label: Inputs
  category: Antennas
  dtype: int
  default: '0'
  options: ['0', '1', '2', '4', '8']
  option_labels: [Automatic]
  hide: part
- id: outputs
  label: Outputs
  category: Antennas
  dtype: int
  default: '0'
  options: ['0', '1', '2', '4', '8']
  option_labels: [Automatic]
  hide: part
- id: correlation
  label: 3GPP correlation
  category: Antennas
  dtype: raw
  default: None
  options: [None, "'low'", "'medium'", "'medium_a'", "'high'"]
  option_labels: [None, Low, Medium, Medium A, High]
  hide: ${ 'part' if correlation is None else 'none' }
- id: tx_correlation
  label: Transmit correlation
  category: Antennas
  dtype: raw
  default: None
  hide: ${ 'part' if tx_correlation is None else 'none' }
- id: rx_correlation
  label: Receive correlation
  category: Antennas
  dtype: raw
  default: None
  hide: ${ 'part' if rx_correlation is None else 'none' }
- id: cross_coupling_db
  label: Cross coupling (dB)
  category: Antennas
  dtype: raw
  default: None
  hide: ${ 'part' if cross_coupling_db is None else 'none' }

- id: carrier_offset_hz
  label: Carrier offset (Hz)
  category: Radio faults
  dtype: raw
  default: None
  hide: ${ 'part' if carrier_offset_hz is None else 'none' }
- id: carrier_drift_hz_s
  label: Carrier drift (Hz/s)
  category: Radio faults
  dtype: raw
  default: None
  hide: ${ 'part' if carrier_drift_hz_s is None else 'none' }
- id: clock_offset_ppm
  label: Clock offset (ppm)
  category: Radio faults
  dtype: raw
  default: None
  hide: ${ 'part' if clock_offset_ppm is None else 'none' }
- id: linewidth_hz
  label: Phase noise linewidth (Hz)
  category: Radio faults
  dtype: raw
  default: None
  hide: ${ 'part' if linewidth_hz is None else 'none' }
- id: iq_gain_db
  label: IQ gain error (dB)
  category: Radio faults
  dtype: raw
  default: None
  hide: ${ 'part' if iq_gain_db is None else 'none' }
- id: iq_phase_deg
  label: IQ phase error (degrees)
  category: Radio faults
  dtype: raw
  default: None
  hide: ${ 'part' if iq_phase_deg is None else 'none' }
- id: dc_db
  label: DC offset (dB)
  category: Radio faults
  dtype: raw
  default: None
  hide: ${ 'part' if dc_db is None else 'none' }
- id: adc_bits
  label: ADC bits
  category: Radio faults
  dtype: raw
  default: None
  hide: ${ 'part' if adc_bits is None else 'none' }
- id: backoff_db
  label: Amplifier back-off (dB)
  category: Radio faults
  dtype: raw
  default: None
  hide: ${ 'part' if backoff_db is None else 'none' }

- id: gains_every
  label: True gains every (samples)
  category: Stream
  dtype: int
  default: '0'
  hide: part
# It counts only while the scenario cannot be read.
- id: paths
  label: Paths in the scenario
  category: Stream
  dtype: int
  default: '9'
  hide: all
- id: low_latency
  label: Low latency
  category: Stream
  dtype: bool
  default: 'False'
  hide: part
- id: aligned
  label: Aligned
  category: Stream
  dtype: bool
  default: 'False'
  hide: ${ 'none' if aligned else 'part' }
- id: length_tag
  label: Length tag
  category: Stream
  dtype: string
  default: ''
  hide: ${ 'none' if length_tag else 'part' }
- id: threads
  label: Threads
  category: Stream
  dtype: int
  default: '1'
  hide: ${ 'part' if threads == 1 else 'none' }

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ inputs or chanlab.grc._editor.channel_ports(locals()).inputs }
  optional: ${ not inputs and not chanlab.grc._editor.channel_ports(locals()).are_known }
- {domain: message, id: control, optional: true}

outputs:
- domain: stream
  dtype: complex
  multiplicity: ${ outputs or chanlab.grc._editor.channel_ports(locals()).outputs }
  optional: ${ not outputs and not chanlab.grc._editor.channel_ports(locals()).are_known }
- label: gains
  domain: stream
  dtype: complex
  vlen: ${ chanlab.grc._editor.channel_ports(locals()).gains_per_item if gains_every else 1 }
  optional: true
  hide: ${ not gains_every }

asserts:
- ${ 0 <= inputs <= 8 and 0 <= outputs <= 8 }
- ${ gains_every >= 0 }
- ${ threads >= 1 }
- ${ chanlab.grc._editor.channel_is_valid(locals()) }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.fading_channel(
        chanlab.grc.scenario(
    % if profile == 'file':
            file=${scenario_file}, file_doppler_hz=${file_doppler_hz or None},
    % elif profile == 'own':
            own_paths=dict(
                path_units="${path_units}", spectrum="${spectrum}", sample_rate_hz=${sample_rate_hz},
    % for name in ('delays_s', 'powers_db', 'phases_deg', 'delays_samples', 'magnitudes', 'path_k_factor_db', 'los_doppler_ratio'):
                ${name}=(${context[name] or None}),
    % endfor
            ), normalize=${normalize}, max_doppler_hz=${max_doppler_hz},
    % elif profile == 'replay':
            sounding=${sounding},
    % elif profile == 'variable':
            profile=${profile_name}, max_doppler_hz=${max_doppler_hz},
    % else:
            profile="${profile}", max_doppler_hz=${max_doppler_hz},
    % endif
    % for name in ('speed_m_s', 'gain_db', 'snr_db', 'cross_coupling_db', 'signal_power', 'snr_bandwidth_hz', \
          'carrier_hz', 'delay_spread_s', 'shadowing_db', 'decorrelation_m', 'correlation', \
          'tx_correlation', 'rx_correlation', 'carrier_offset_hz', 'carrier_drift_hz_s', \
          'clock_offset_ppm', 'linewidth_hz', 'iq_gain_db', 'iq_phase_deg', 'dc_db', 'adc_bits', \
          'backoff_db'):
    % if context[name] != 'None':
            ${name}=${context[name] or None},
    % endif
    % endfor
            inputs=${inputs}, outputs=${outputs}, keys=${keys}),
        ${sample_rate_hz}, seed=${seed}, gains_every=${gains_every}, low_latency=${low_latency},
        aligned=${aligned}, length_tag=${length_tag}, threads=${threads})
    % if profile == 'own':
    self._${id}_rate_hz = ${sample_rate_hz}  # The block keeps this rate, even if its variable changes.
    % endif
  # Companion would take a plain keyword for a variable of the same name, so they are quoted.
  # The brackets around a list's field are for those who type it without any.
  callbacks:
  - |-
    % if profile == 'variable':
    chanlab.grc.switch_profile(self.${id}, ${profile_name}, ${keys}, ${max_doppler_hz})\
    % elif profile == 'file':
    request(**{'scenario_file': ${scenario_file}})\
    % elif profile != 'replay':
    request(**{'max_doppler_hz': ${max_doppler_hz}})\
    % endif
  - |-
    % if profile == 'file' and file_doppler_hz not in ('None', '') and speed_m_s in ('None', ''):
    chanlab.grc.set_file_doppler(self.${id}, ${scenario_file}, ${file_doppler_hz})\
    % elif profile == 'own':
    chanlab.grc.set_own_paths(self.${id}, {'path_units': '${path_units}', 'spectrum': '${spectrum}', \
    % for name in ('delays_s', 'powers_db', 'phases_deg', 'delays_samples', 'magnitudes', 'path_k_factor_db', 'los_doppler_ratio'):
    '${name}': (${context[name] or None}), \
    % endfor
    }, self._${id}_rate_hz)\
    % endif
  - "request(**{'speed_m_s': ${speed_m_s}})"
  - "request(**{'gain_db': ${gain_db}})"
  - "request(**{'snr_db': ${snr_db}})"
  - "request(**{'cross_coupling_db': ${cross_coupling_db}})"

documentation: |-
  A time-varying multipath channel, from a standard profile, your own paths, a scenario file or a stored sounding. A field that is None leaves the profile's or the file's own value. Max Doppler, Speed, Gain, SNR, Cross coupling, Profile name, Scenario file and the numbers of Own paths can change while running.

  Profile: the list gives each profile's own Doppler, if it has one. To switch profiles while running, choose "Named by a variable", and give Profile name the ID of a chooser of strings.
  Max Doppler: Automatic takes the profile's own, or 70 Hz for a profile that fades and has none. A number replaces the profile's own, with a warning. With a scenario file, a number replaces the file's own Doppler or speed.
  SNR: it is over the whole sample rate, or in the SNR bandwidth if that is given.
  Input power: the mean power that the SNR and the radio faults are set against. None is the scenario's own, or 1. Measured takes it from the input, between its silences.
  Seed: a number repeats one channel. None draws a new one at each run.
  More scenario keys: any keys of a scenario file, as in dict(k_factor_db=9).

  Own paths: give a list of delays, and a list of as many powers or magnitudes. A delay need not be a whole number of samples.
  Magnitudes: they are amplitudes, as in GNU Radio's own faders. With the spectrum "No fading" they may be complex, as a filter's taps are.
  Normalize: Yes scales the paths so that their powers add up to 1. No leaves them as given.
  K factor: a number gives the first path a direct ray, so many dB above its scatter. A list has a number or None for each path.
  Direct ray's Doppler ratio: its shift as a share of Max Doppler, from -1 to 1.

  Speed: it replaces the Doppler, and needs the Carrier.
  RMS delay spread: it scales all delays to give this spread.
  Shadowing: the standard deviation of a slow change in level, and the distance over which it changes. It needs both, and the Carrier.

  Inputs, Outputs: Automatic takes them from the file or the keys, and is otherwise 1. With a profile, a number gives that many antennas, or with a Cross coupling that many polarisations, 1 or 2.
  Correlation: give a 3GPP level, or the correlation between the end antennas of each array, from 0 to 1.

  Radio faults: DC offset is against the received signal, and Amplifier back-off is that of the input power from saturation.

  True gains: above 0, a further output gives each path's gain at every so many samples.
  Low latency: it holds the buffers to about 2 ms, at some cost in speed.
  Aligned: each output sample and tag is where its input was, and a finite stream keeps its end. Otherwise the output is 11 samples late, and tags move with it.
  Length tag: for a tagged stream, such as packet_len. It aligns too, and each packet comes out without waiting for the next.
  Threads: how many share the work. The channel is the same for any number.

  The control port takes a dictionary or a (key . value) pair: speed_m_s, max_doppler_hz, gain_db, snr_db, cross_coupling_db, profile, scenario or scenario_file. A bad message is logged and ignored.

file_format: 1
