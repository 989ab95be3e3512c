name: Band n26 mobile, 10 MHz
station: mobile
rated_power: 23 dBm
carriers:
  - {center: 830 MHz, bandwidth: 10 MHz}
