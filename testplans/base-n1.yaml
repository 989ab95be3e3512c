name: Band n1 base station, 20 MHz
station: base
rated_power: 30 dBm
carriers:
  - {center: 2140 MHz, bandwidth: 20 MHz}
