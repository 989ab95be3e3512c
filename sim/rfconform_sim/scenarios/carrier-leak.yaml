description: An amplifier that stays biased while the carrier is off, which fails carrier_off
transmitter:
  idle: {noise: -112 dBm/Hz}
