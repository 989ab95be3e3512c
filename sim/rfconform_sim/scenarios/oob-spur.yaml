description: A tone 20 MHz above the carrier's edge, which fails the out-of-band mask
transmitter:
  spurs:
    - {offset: 20 MHz, level: -9 dBm}
