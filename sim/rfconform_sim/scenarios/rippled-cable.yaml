description: Sloping, rippled cables that the bench file does not state, and a power sensor
generator: {level_error: 0.4 dB, top_frequency: 20 GHz}
sensor: {model: keysight}
paths:
  main:
    cable: {slope: 1.2 dB, ripple: 0.4 dB, period: 400 MHz}
  interferer:
    cable: {slope: 0.5 dB, ripple: 0.2 dB, period: 650 MHz}
