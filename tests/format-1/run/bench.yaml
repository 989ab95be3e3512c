format: 1
analyzer:
  resource: TCPIP::127.0.0.1::39853::SOCKET
  allow_dc_coupling: true
generator:
  resource: TCPIP::127.0.0.1::38263::SOCKET
dut:
  control: plugin
  plugin: rfconform_sim:RemoteTransmitter
  options:
    port: 44009
uncertainty:
  analyzer: 0.5 dB
paths:
  main:
    loss: 22.0 dB
  interferer:
    loss: 3.0 dB
