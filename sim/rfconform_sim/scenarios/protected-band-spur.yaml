description: A tone in 2010-2025 MHz, which fails that row of spurious emissions
transmitter:
  spurs:
    - {frequency: 2017.3 MHz, level: -45 dBm}
