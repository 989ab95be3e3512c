description: A 23 dBm mobile that fails ACLR, and has a tone in 2010-2025 MHz
transmitter:
  rated_power: 23 dBm
  carriers:
    - {center: 1950 MHz, bandwidth: 20 MHz}
  amplifier: {third_order: -19 dBc, fifth_order: -45 dBc}
  spurs:
    - {frequency: 2017.3 MHz, level: -44 dBm}
