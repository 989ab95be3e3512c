# The limit of -96 dBm in the uplink band needs a filter and a preamplifier: --sim 3gpp-n1 has them.
name: 3GPP wide area base station, n1, 20 MHz
standard: 3gpp-38104
station: base
band: n1  # the carrier would also fit n66
declared: {class: wide_area, category: B1}
rated_power: 43 dBm
carriers:
  - {center: 2140 MHz, bandwidth: 20 MHz}
