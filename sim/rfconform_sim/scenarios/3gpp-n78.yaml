description: A 100 MHz TDD station in n78, at 37 dBm
transmitter:
  rated_power: 37 dBm
  carriers: [{center: 3549.99 MHz, bandwidth: 100 MHz}]
  bursts: {period: 5 ms, length: 3.714 ms}  # seven downlink slots and six symbols, of ten slots
  frame: {spacing: 30 kHz}
  filter_corner: 15 MHz
paths:
  main: {loss: 30 dB}
  reject:
    loss: {9 kHz: 6 dB, 3200 MHz: 6 dB, 3300 MHz: 60 dB, 3800 MHz: 60 dB, 3900 MHz: 6 dB, 26 GHz: 12 dB}
