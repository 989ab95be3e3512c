# A whole product: six bands, each bandwidth that fits, and the low, mid and high channel.
# Pick cases with, for example, --only "n1 20MHz".
name: Base station campaign, all bands
station: base
rated_power: 30 dBm
campaign:
  bands: [n28, n26, n8, n74, n3, n1]
  channels: [low, mid, high]
  # ports: [ANT1, ANT2]
  # simultaneous: true
  # conditions:
  #   nominal: {supply: 48 V}
  #   low-supply: {supply: 43.2 V}
tests: [aclr, oob, spurious, intermod]
