# yaml-language-server: $schema=schemas/plan.json
# A macro station with two antenna ports of 40 W, in two bands. bench.yaml has the steps.

name: 40 W two-port station, n3 and n1
station: base
rated_power: 40 W              # at each port
campaign:
  bands: [n3, n1]
  bandwidths: [20 MHz]
  channels: [mid]              # also low and high
  ports: [ANT1, ANT2]
  simultaneous: true           # in use they send together, so antenna power is their sum

device: {name: Example radio unit, model: RU-40, serial: "0001", firmware: "1.0"}
laboratory: Example laboratory
environment: {temperature: 23 C, humidity: 45 %}
