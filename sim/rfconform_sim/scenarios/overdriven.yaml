description: An overdriven amplifier, which fails ACLR
transmitter:
  amplifier: {third_order: -23.5 dBc, fifth_order: -45 dBc}
