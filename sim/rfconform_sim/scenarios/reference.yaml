description: ACLR of about -49 dBc and all else well clear, on a top-class analyzer
transmitter:
  amplifier: {third_order: -40.7 dBc}
analyzer: {noise: -160 dBm/Hz, toi: 25 dBm, shi: 60 dBm}
