name: Band n3 mobile, 20 MHz
station: mobile
rated_power: 23 dBm
carriers:
  - {center: 1747.5 MHz, bandwidth: 20 MHz}
