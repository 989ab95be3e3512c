name: Band n74 mobile, 15 MHz
station: mobile
rated_power: 23 dBm
carriers:
  - {center: 1445.4 MHz, bandwidth: 15 MHz}
