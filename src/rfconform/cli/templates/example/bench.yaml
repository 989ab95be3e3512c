# yaml-language-server: $schema=schemas/bench.json
# A bench for plan.yaml. The addresses and dut are those of the simulated bench, so you can
# rehearse with this file as it is. The page first-run.md of the manual has each step.
#
#   rfconform sim serve scenario.yaml --port 15025      leave it running in its own terminal
#   rfconform bench selftest bench.yaml --loopback      when it asks for a cable, use
#   rfconform bench calibrate bench.yaml                rfconform sim connect in a third terminal
#   rfconform bench check bench.yaml plan.yaml
#   rfconform run plan.yaml --bench bench.yaml
#
#   port ── cable ── coupler ──┬── switch ──┬── 40 dB pad ─────────────────┬── switch ── analyzer
#                     │    │   │            ├── 12 dB pad ── n3 reject ────┤
#                 sensor   │                └── 12 dB pad ── n1 reject ────┘
#                          └── isolator ── amplifier ── generator

analyzer:
  resource: "TCPIP::127.0.0.1::15025::SOCKET"
  allow_dc_coupling: true      # only because every route has a DC block
generator:
  resource: "TCPIP::127.0.0.1::15026::SOCKET"
sensor:
  resource: "TCPIP::127.0.0.1::15028::SOCKET"
  loss: 40 dB                  # with this, a run checks the loss of main against the sensor
switch:
  resource: "TCPIP::127.0.0.1::15029::SOCKET"

ports:                         # in series with every path, so the paths leave them out
  ANT1: {loss: 0.6 dB}
  ANT2: {loss: 1.4 dB}

paths:
  main:
    switch: "(@101)"
    loss: 40 dB                # the pad alone. Nothing passes until you calibrate this path
  reject-n3:                   # left out in n1, whose carrier would pass it
    switch: "(@102)"
    loss: {9 kHz: 12 dB, 1755 MHz: 12 dB, 1805 MHz: 70 dB, 1880 MHz: 70 dB, 1890 MHz: 12 dB, 13 GHz: 14 dB}
  reject-n1:
    switch: "(@103)"
    loss: {9 kHz: 12 dB, 2060 MHz: 12 dB, 2110 MHz: 70 dB, 2170 MHz: 70 dB, 2220 MHz: 12 dB, 13 GHz: 14 dB}
  interferer:
    loss: -12 dB               # the amplifier's gain, less the isolator and the coupler

dut:                           # for your station: manual, or your own command or plugin
  control: plugin
  plugin: "rfconform_sim:RemoteTransmitter"
  options: {port: 15030}

uncertainty: {analyzer: 0.5 dB, path_loss: 0.3 dB, mismatch: 0.2 dB}
