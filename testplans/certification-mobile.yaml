# Every conducted item of a Japanese filing, on three channels and at three supply voltages.
# Change the band, the bandwidths, the power and the voltages to those of your station.
name: Certification of a band n1 mobile
station: mobile
rated_power: 23 dBm
tests: [certification]
campaign:
  bands: [n1]
  bandwidths: [20 MHz]
  channels: [low, mid, high]
  # ports: [ANT1, ANT2]
  # simultaneous: true
  conditions:  # a design is tested at its rated supply and 10 % to each side; one unit, at rated
    rated: {supply: 3.8 V}
    low-supply: {supply: 3.42 V}
    high-supply: {supply: 4.18 V}
