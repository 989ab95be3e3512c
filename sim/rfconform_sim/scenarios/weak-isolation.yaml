description: No isolator after a hard-driven output stage; fails only under the interferer
transmitter:
  isolation: 0 dB
  amplifier: {output_intercept: 1 dB}
