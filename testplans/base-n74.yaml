name: Band n74 base station, 15 MHz
station: base
rated_power: 30 dBm
carriers:
  - {center: 1493.4 MHz, bandwidth: 15 MHz}
