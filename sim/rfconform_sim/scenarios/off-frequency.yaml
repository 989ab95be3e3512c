description: A carrier 300 Hz too high, which fails the frequency test
transmitter:
  frequency_error: 300 Hz
