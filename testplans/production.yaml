# For a production line: rfconform run production --bench bench.yaml --fast --stop-on-fail
name: Quick production check, band n1
extends: base-n1
tests: [power, aclr, oob]
overrides:
  - {guard: 1 dB}   # a unit that only just passes is sent for a closer look
