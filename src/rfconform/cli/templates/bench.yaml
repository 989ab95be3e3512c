# yaml-language-server: $schema=schemas/bench.json
# What it is tested with. Put in your addresses and losses, then: rfconform bench check bench.yaml

analyzer:
  resource: "TCPIP::192.0.2.10::5025::SOCKET"   # any VISA resource; the driver follows from *IDN?
  # DC on a DC-coupled input destroys it, and antenna ports can carry DC. Without your consent,
  # the range under 10 MHz is INCONCLUSIVE on an analyzer that needs DC coupling for it.
  allow_dc_coupling: false
  max_input: 30 dBm            # a plan that would exceed this is refused
  # reference_accuracy: 0.001 ppm   # of its frequency reference; the frequency test needs it
  # calibrated: 2029-04-01     # for the report; any instrument takes both dates
  # calibration_due: 2030-03-31

generator:                     # needed by intermod alone
  resource: "TCPIP::192.0.2.11::5025::SOCKET"
  # max_level: 15 dBm

# A power sensor on a coupler. It reads antenna power, and so checks the loss of main:
# sensor: {resource: "TCPIP::192.0.2.13::inst0::INSTR", loss: 40 dB}

paths:
  # Antenna port to analyzer input. Also a table, {9 kHz: 30.0 dB, 13 GHz: 33.5 dB}, the path of
  # a Touchstone or CSV file, or a list of these in series.
  main: {loss: 30 dB}
  interferer: {loss: 3 dB}     # generator output to antenna port; negative for an amplifier
  # A further route, for limits that lie under the analyzer's floor beside the carrier:
  # reject: {loss: reject.s2p, switch: the carrier-reject filter}

# If each antenna port has its own cable, which is then left out of the paths:
# ports: {ANT1: {loss: 1 dB}, ANT2: {loss: 1.4 dB}}

dut:
  control: none                # none: it is already transmitting. Also manual, command, plugin

# Expanded uncertainties (k = 2), for the report:
# uncertainty: {analyzer: 0.5 dB, path_loss: 0.3 dB, mismatch: 0.2 dB}
