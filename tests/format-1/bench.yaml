format: 1
visa_library: "@py"
analyzer:
  resource: "TCPIP::192.0.2.10::5025::SOCKET"
  driver: keysight-x-series
  setup: [":ROSC:SOUR:TYPE EXT"]
  timeout: 5 s
  calibrated: 2026-04-01
  calibration_due: 2027-03-31
  allow_dc_coupling: true
  max_input: 27 dBm
generator:
  resource: "TCPIP::192.0.2.11::49158::SOCKET"
  max_level: 15 dBm
  patterns: {modulated: [NR, FR1_5MHz]}
second_generator: {resource: "TCPIP::192.0.2.12::hislip0::INSTR"}
sensor: {resource: "TCPIP::192.0.2.13::INSTR"}
switch: {resource: "TCPIP::192.0.2.14::5025::SOCKET", allow_hot_switching: false}
paths:
  main: {loss: [20 dB, cable.csv], switch: "(@101)"}
  reject:
    loss: {9 kHz: 12 dB, 2110 MHz: 70 dB, 3 GHz: 12 dB}
    switch: "(@102)"
    preamp: true
    output_noise: -160 dBm/Hz
  interferer: {loss: 3 dB}
  second_interferer: {loss: -10 dB}
dut: {control: plugin, plugin: "radio:Radio", options: {address: 192.0.2.20}}
uncertainty: {analyzer: 0.5 dB, path_loss: 0.3 dB, mismatch: 0.2 dB}
verify_interferer: true
