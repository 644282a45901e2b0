id: chanlab_sliding_correlator
label: Sliding Correlator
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
- id: tracking
  label: Track offsets
  dtype: bool
  default: 'True'
  hide: part
- id: frequency_hz
  label: Frequency (Hz)
  dtype: raw
  default: None
  hide: ${ 'none' if frequency_hz else 'part' }
- id: max_cfo_hz
  label: Max carrier offset (Hz)
  dtype: raw
  default: None
  hide: ${ 'none' if tracking else 'all' }
- id: receivers
  label: Receivers
  dtype: int
  default: '1'
  hide: part
- id: averages
  label: Coherent averages
  dtype: int
  default: '1'
  hide: part
- id: calibration
  label: Calibration folder
  dtype: string
  hide: part
- id: attenuation_db
  label: Its attenuation (dB)
  dtype: real
  default: '0'
  hide: ${ 'part' if calibration else 'all' }
- id: low_latency
  label: Low latency
  dtype: bool
  default: 'False'
  hide: part

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ receivers }
outputs:
- domain: stream
  dtype: complex
  multiplicity: ${ receivers * (len(probe) if isinstance(probe, (list, tuple)) else 1) }

asserts:
- ${ sample_rate_hz > 0 }
- ${ 0 <= (max_cfo_hz or 0) <= sample_rate_hz / 2 }
- ${ 1 <= receivers <= 8 }
- ${ averages >= 1 }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.sliding_correlator(${probe}, ${sample_rate_hz}, receivers=${receivers},
        frequency_hz=${frequency_hz}, max_cfo_hz=${max_cfo_hz}, tracking=${tracking}, averages=${averages}, low_latency=${low_latency},
        calibration=chanlab.load_calibration(${calibration}, ${attenuation_db}) if ${calibration} else None)

documentation: |-
  Finds the probe, continuous or in bursts, takes out the radios' carrier, clock and DC offsets, and streams one impulse response of probe.taps taps for each whole period. The path locked to lies an eighth of the way in.

  Probe: the ID of a Probe block, or a list of them for several transmitters. There is one output for each probe at each receiver.
  Track offsets: turn it off for radios that share a clock.
  Max carrier offset: None searches 16 period rates, or 1% of the sample rate if that is less. With a Frequency it covers at least 50 ppm of that.
  Calibration folder: a stored back-to-back sounding.

  The first tap carries the tag period_start, the period's position in the input, and gap if the probe's timing broke just before. Further tags give cfo_hz, clock_offset_ppm, lost_samples, clipped_share and any interference.

file_format: 1
