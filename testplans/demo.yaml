# A 30 dBm small cell: the four emission tests, with two kinds of interferer.
name: Band n1 small cell, 20 MHz
standard: mic-nr-fdd
station: base
rated_power: 30 dBm
carriers:
  - {center: 2140 MHz, bandwidth: 20 MHz}
tests: [aclr, oob, spurious, intermod]
intermod:
  interferers: [modulated, two_tone]
