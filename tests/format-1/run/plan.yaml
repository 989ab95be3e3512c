format: 1
name: 小型基地局
station: base
rated_power: 1 W
campaign:
  cases:
  - name: edge
    carriers:
    - arfcn: 423000
      bandwidth: 10 MHz
  ports:
  - ANT1
  conditions:
    hot:
      temperature: 50 C
intermod:
  interferers:
  - modulated
  level: -30 dBc
overrides:
- test: spurious
  to: 1500 MHz
  skip: true
- test: spurious
  from: 2200 MHz
  skip: true
- test: oob
  rbw: 30 kHz
  span: 100 MHz
  detector: rms
  sweep_time: 10 ms
  averages: 2
  guard: 1 dB
decision: guarded
allocation: full
rrc: false
device:
  name: Small cell
  model: SC-100
  serial: '0001'
  firmware: '1.0'
operator: Test bench 1
laboratory: RF laboratory
environment:
  humidity: 45 %
standard: standard.yaml
