# What the simulator puts behind bench.yaml: the true station, instruments and cables.
description: A 40 W two-port station in n3 and n1, behind reject filters and a switch

transmitter:
  transmitting: false
  noise: -172 dBc/Hz
generator: {top_frequency: 20 GHz, level_error: 0.3 dB}
sensor: {model: keysight, loss: 40 dB}

ports:
  ANT1: {loss: 0.6 dB}
  ANT2: {loss: 1.4 dB}

paths:
  main:
    loss: 40 dB
    cable: {slope: 1 dB, ripple: 0.1 dB}   # bench.yaml does not state it; a calibration finds it
  reject-n3:
    loss: {9 kHz: 12 dB, 1755 MHz: 12 dB, 1805 MHz: 70 dB, 1880 MHz: 70 dB, 1890 MHz: 12 dB, 13 GHz: 14 dB}
  reject-n1:
    loss: {9 kHz: 12 dB, 2060 MHz: 12 dB, 2110 MHz: 70 dB, 2170 MHz: 70 dB, 2220 MHz: 12 dB, 13 GHz: 14 dB}
  interferer: {loss: -12 dB}
