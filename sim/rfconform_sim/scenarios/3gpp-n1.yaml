description: A 43 dBm wide area station in n1, with a filter and a preamplifier for its uplink band
transmitter:
  rated_power: 43 dBm
  noise: -200 dBc/Hz  # its duplexer keeps the uplink band at -107 dBm in 100 kHz
paths:
  main: {loss: 40 dB}
  reject:
    loss: {9 kHz: 6 dB, 2060 MHz: 6 dB, 2110 MHz: 70 dB, 2170 MHz: 70 dB, 2220 MHz: 6 dB, 13 GHz: 9 dB}
  uplink:  # a duplexer's receive filter, with the carrier going into a load
    loss: {1820 MHz: 100 dB, 1915 MHz: 2 dB, 1985 MHz: 2 dB, 2080 MHz: 100 dB, 2200 MHz: 100 dB}
    preamp: true
  interferer: {loss: -10 dB}  # an amplifier
