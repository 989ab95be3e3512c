description: The same 46 dBm station, with a switch and a route that rejects 2110-2170 MHz
extends: high-power-no-reject
paths:
  reject:
    loss:
      9 kHz: 12 dB
      2060 MHz: 12 dB
      2110 MHz: 70 dB
      2170 MHz: 70 dB
      2220 MHz: 12 dB
      3 GHz: 12 dB
