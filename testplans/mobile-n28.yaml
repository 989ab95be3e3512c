name: Band n28 mobile, 10 MHz
station: mobile
rated_power: 23 dBm
carriers:
  - {center: 733 MHz, bandwidth: 10 MHz}
