description: A local oscillator that leaks at -44 dBm, which fails the receiver test
transmitter:
  idle:
    spurs:
      - {frequency: 3900 MHz, level: -44 dBm}
