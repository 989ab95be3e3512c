description: The 46 dBm station, with through, carrier-reject and high-pass routes
extends: high-power
paths:
  high_pass:
    loss: {700 MHz: 80 dB, 2500 MHz: 80 dB, 3 GHz: 11 dB, 13 GHz: 13 dB}
