name: Band n8 mobile, 5 MHz
station: mobile
rated_power: 23 dBm
carriers:
  - {center: 907.5 MHz, bandwidth: 5 MHz}
