# yaml-language-server: $schema=schemas/plan.json
# What to test. Every quantity carries its unit. See what it demands: rfconform limits plan.yaml

name: My small cell
standard: mic-nr-fdd         # or the path of your own limit file
station: base                # base | mobile
rated_power: 30 dBm          # at one antenna port, all carriers together; 1 W works too
carriers:                    # the band follows from them
  - {center: 2140 MHz, bandwidth: 20 MHz}

# Default: those of this list that apply to the station. For a whole filing, write [certification].
# tests: [aclr, oob, spurious, intermod, frame, power, obw]

# intermod:
#   interferers: [modulated]   # also two_tone and dual; only modulated counts for conformance

# In place of `carriers`, a whole product:
# campaign:
#   bands: [n1, n3]
#   bandwidths: [10 MHz, 20 MHz]
#   channels: [low, mid, high]
#   ports: [ANT1, ANT2]

# For the report:
# device: {name: Small cell, model: SC-100, serial: "0001", firmware: "1.0"}
# operator: your name
# customer: their name
# report_number: 2027-014
# laboratory: your laboratory
# environment: {temperature: 23 C, humidity: 45 %}
