name: Band n1 mobile, 20 MHz
station: mobile
rated_power: 23 dBm
carriers:
  - {center: 1950 MHz, bandwidth: 20 MHz}
