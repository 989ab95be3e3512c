# Every other scenario starts from these values.
description: A clean transmitter on a mid-range bench
transport: socket
dirty: true                 # instruments start with offsets and corrections left on
pace: 0                     # real seconds for each modelled second

transmitter:
  transmitting: true        # this key and the next two hold until it is configured
  rated_power: 30 dBm
  carriers:
    - {center: 2140 MHz, bandwidth: 20 MHz}
  power_error: 0 dB
  frequency_error: 0 Hz
  amplifier:
    third_order: -44 dBc    # all the products of that order; ACLR is about 8.5 dB lower
    fifth_order: -62 dBc
    noise: -145 dBc/Hz      # ahead of the band filter
    output_intercept: 12 dB # over rated power, as a signal from the antenna meets it
  filter_corner: 4 MHz      # beyond the band's edge; 32 dB down at 10 MHz
  isolation: 20 dB
  return_loss: 6 dB
  noise: -165 dBc/Hz
  harmonics: {2: -80 dBc, 3: -85 dBc}
  spurs: []
  idle: {spurs: []}         # what it emits while it is off
  frame: {spacing: 15 kHz, content: test_model, period: 10 ms}

analyzer:
  model: keysight
  noise: -154 dBm/Hz        # RMS detector, no attenuation
  toi: 20 dBm
  shi: 50 dBm
  overload: 5 dBm           # peaks at the mixer; a noise-like signal peaks 10 dB over its mean
  top_frequency: 26.5 GHz
  preamp: true
  level_error: 0 dB
  reference_error: 0 ppm    # a reference that is high makes every carrier read low

generator: {model: keysight, max_level: 20 dBm, top_frequency: 6 GHz, level_error: 0 dB}
sensor: {model: none}

paths:
  main: {loss: 22 dB}
  interferer: {loss: 3 dB}
