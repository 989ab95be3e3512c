# Every conducted item of a Japanese filing, on three channels and at three supply voltages.
# Change the band, the bandwidths, the power and the voltages to those of your station.
name: Certification of a band n1 base station
station: base
rated_power: 30 dBm
tests: [certification]
campaign:
  bands: [n1]
  bandwidths: [20 MHz]
  channels: [low, mid, high]
  # ports: [ANT1, ANT2]
  # simultaneous: true
  conditions:  # a design is tested at its rated supply and 10 % to each side; one unit, at rated
    rated: {supply: 48 V}
    low-supply: {supply: 43.2 V}
    high-supply: {supply: 52.8 V}
