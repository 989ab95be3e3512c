# Two carriers of mixed bandwidth and power, 15 MHz apart: ACLR, masks and interferers in the gap.
name: Band n1 base station, two carriers with a gap
station: base
rated_power: 1 W
carriers:
  - {center: 2125 MHz, bandwidth: 10 MHz, power: 400 mW}
  - {center: 2152.5 MHz, bandwidth: 15 MHz, power: 600 mW}
