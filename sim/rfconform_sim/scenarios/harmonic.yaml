description: A strong second harmonic, which fails spurious emissions
transmitter:
  harmonics: {2: -25 dBc}
