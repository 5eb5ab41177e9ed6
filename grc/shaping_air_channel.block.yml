# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_air_channel
label: Air Channel
category: '[Shaping]/Channels'
flags: [python]

parameters:
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: '2e6'}
- {id: samples_per_chip, label: Samples per Chip, dtype: real, default: '4'}
- {id: signal_power, label: Signal Power, dtype: real, default: '0.35'}
- {id: snr_db, label: Mean SNR (dB), dtype: raw, default: '20'}
- {id: doppler_hz, label: Doppler (Hz), dtype: real, default: '0'}
- {id: k_factor, label: K Factor, dtype: real, default: '0', hide: part}
- {id: frequency_offset_hz, label: Frequency Offset (Hz), dtype: real, default: '0', hide: part}
- {id: clock_offset_ppm, label: Clock Offset (ppm), dtype: real, default: '0', hide: part}
- {id: seed, label: Seed, dtype: int, default: '0', hide: part}
- {id: echo_db, label: Echo (dB), category: Echo, dtype: raw, default: None, hide: part}
- {id: echo_delay_chips, label: Delay (Chips), category: Echo, dtype: real, default: '2', hide: part}
- {id: echo_doppler_hz, label: Echo's Doppler (Hz), category: Echo, dtype: real, default: '0', hide: part}
- {id: echo_fades, label: Fades, category: Echo, dtype: bool, default: 'False', hide: part}
- {id: pulse_db, label: Pulses (dB), category: Pulses, dtype: raw, default: None, hide: part}
- {id: pulse_length_s, label: Length (s), category: Pulses, dtype: real, default: '60e-6', hide: part}
- {id: pulse_period_s, label: Period (s), category: Pulses, dtype: real, default: '2e-3', hide: part}
- {id: leak_db, label: Carrier Leak (dB), category: Radios, dtype: raw, default: None, hide: part}
- {id: image_db, label: I/Q Image (dB), category: Radios, dtype: raw, default: None, hide: part}
- {id: agc_overshoot_db, label: AGC Overshoot (dB), category: Radios, dtype: real, default: '0', hide: part}
- {id: agc_step_db, label: AGC Step (dB), category: Radios, dtype: real, default: '0', hide: part}
- {id: sample_bits, label: Sample Bits, category: Radios, dtype: int, default: '0', hide: part}
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('air_channel', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: complex}

templates:
  imports: from gnuradio import shaping
  make: |-
    shaping.air_channel_cc(shaping.air_model(
        sample_rate=${sample_rate}, samples_per_chip=${samples_per_chip},
        leak_db=${leak_db}, doppler_hz=${doppler_hz},
        k_factor=${k_factor}, echo_db=${echo_db},
        echo_delay_chips=${echo_delay_chips}, echo_doppler_hz=${echo_doppler_hz},
        echo_fades=${echo_fades}, clock_offset_ppm=${clock_offset_ppm},
        frequency_offset_hz=${frequency_offset_hz}, snr_db=${snr_db},
        pulse_db=${pulse_db}, pulse_length_s=${pulse_length_s},
        pulse_period_s=${pulse_period_s}, image_db=${image_db},
        agc_overshoot_db=${agc_overshoot_db}, agc_step_db=${agc_step_db},
        sample_bits=${sample_bits}), ${signal_power}, ${seed})
  callbacks:
  - |-
    set_model(shaping.air_model(
        sample_rate=${sample_rate}, samples_per_chip=${samples_per_chip},
        leak_db=${leak_db}, doppler_hz=${doppler_hz},
        k_factor=${k_factor}, echo_db=${echo_db},
        echo_delay_chips=${echo_delay_chips}, echo_doppler_hz=${echo_doppler_hz},
        echo_fades=${echo_fades}, clock_offset_ppm=${clock_offset_ppm},
        frequency_offset_hz=${frequency_offset_hz}, snr_db=${snr_db},
        pulse_db=${pulse_db}, pulse_length_s=${pulse_length_s},
        pulse_period_s=${pulse_period_s}, image_db=${image_db},
        agc_overshoot_db=${agc_overshoot_db}, agc_step_db=${agc_step_db},
        sample_bits=${sample_bits}), ${signal_power})

documentation: |-
  What happens to samples between two radios: fading, an echo, offsets, noise, pulses, and the faults of the radios themselves. One seed always gives the same result. Tags do not pass.

  Levels in dB refer to Signal Power, the mean power of the input, and None turns their effect off. The Transmitter's default signal has a power of 0.35. The Mean SNR is per chip, which is Es/N0 for QAM, and the noise does not follow the fading.

  Doppler is the largest shift of Rayleigh fading, or 0 for none. A K Factor above 0 makes the fading Rician. The echo's level is relative to the first path, and its phase turns at its own Doppler unless it fades.

  The AGC has more gain by the overshoot while the input is zero, and steps every 20 to 100 ms. With Sample Bits above 0, full scale is 12 dB above the rms of signal and noise.

file_format: 1
