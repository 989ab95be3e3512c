description: Two carriers whose third-order products fail ACLR, in the gap and outside it
transmitter:
  carriers:
    - {center: 2130 MHz, bandwidth: 10 MHz}
    - {center: 2150 MHz, bandwidth: 10 MHz}
  amplifier: {third_order: -21 dBc, fifth_order: -45 dBc}
