description: The wide area station, with a tone of -93 dBm in its own uplink band
extends: 3gpp-n1
transmitter:
  spurs: [{frequency: 1950 MHz, level: -93 dBm}]
