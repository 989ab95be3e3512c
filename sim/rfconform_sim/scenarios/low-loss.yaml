description: The 46 dBm station, with a further route that only takes the transmitter off
extends: switched
paths:
  low_loss: {loss: 1 dB}
