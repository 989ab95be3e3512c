name: Band n26 base station, 10 MHz
station: base
rated_power: 30 dBm
carriers:
  - {center: 875 MHz, bandwidth: 10 MHz}
