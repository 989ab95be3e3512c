description: The TDD station, with a tone 60 MHz above its carrier that fails the mask
extends: 3gpp-n78
transmitter:
  spurs: [{offset: 60 MHz, level: -23 dBm}]
