description: Noise 0.5 dB under the out-of-band limit, on both sides of the carrier
extends: reference
transmitter:
  amplifier: {third_order: -46 dBc}
  spurs:  # -13.5 dBm/MHz, astride two adjacent channels so that each still meets its ratio
    - {offset: -20 MHz, width: 2 MHz, level: -10.49 dBm}
    - {offset: 20 MHz, width: 2 MHz, level: -10.49 dBm}
