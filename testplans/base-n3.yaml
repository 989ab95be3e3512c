name: Band n3 base station, 20 MHz
station: base
rated_power: 30 dBm
carriers:
  - {center: 1842.5 MHz, bandwidth: 20 MHz}
