description: A 46 dBm band n1 station behind 40 dB; the analyzer's noise hides 2010-2025 MHz
transmitter:
  rated_power: 46 dBm
  noise: -172 dBc/Hz
analyzer: {noise: -150 dBm/Hz}
paths:
  main: {loss: 40 dB}
  interferer: {loss: -10 dB}  # an amplifier
