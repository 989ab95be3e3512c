name: Band n28 base station, 10 MHz
station: base
rated_power: 30 dBm
carriers:
  - {center: 788 MHz, bandwidth: 10 MHz}
