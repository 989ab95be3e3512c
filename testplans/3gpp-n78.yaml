# A TDD station. Levels are the mean while it is on. Simulate it with --sim 3gpp-n78.
name: 3GPP medium range base station, n78 TDD, 100 MHz
standard: 3gpp-38104
station: base
band: n78  # the carrier would also fit n77
declared: {class: medium_range, category: B1}
rated_power: 37 dBm
carriers:
  - {arfcn: 636666, bandwidth: 100 MHz}  # 3549.99 MHz
