name: Band n8 base station, 5 MHz
station: base
rated_power: 30 dBm
carriers:
  - {center: 952.5 MHz, bandwidth: 5 MHz}
