description: Two carriers whose products fail ACLR, in the gap too
transmitter:
  carriers:
    - {center: 2130 MHz, bandwidth: 10 MHz}
    - {center: 2150 MHz, bandwidth: 10 MHz}
  amplifier: {third_order: -21 dBc, fifth_order: -45 dBc}
