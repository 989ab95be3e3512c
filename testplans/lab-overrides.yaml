# A lab's own rules. The results record each one. Where two overlap, the later one wins.
name: Band n1 base station, with a lab's overrides
extends: base-n1
tests: [aclr, oob, spurious]
overrides:
  # Half the notice's bandwidth as the RBW, in one range.
  - {test: spurious, from: 30 MHz, to: 1 GHz, rbw: 50 kHz}
  # A peak search in sweeps of at most 3 GHz. What it leaves in doubt is measured again with RMS.
  - {test: spurious, from: 3 GHz, detector: peak, span: 3 GHz, sweep_time: 100 ms}
  # Smoother plots beside the carrier, and INCONCLUSIVE within 1 dB of the limit.
  - {test: oob, averages: 4, guard: 1 dB}
  # Leaving a range out is possible, but then the run is no statement of conformance:
  # - {test: spurious, to: 30 MHz, skip: true}
device: {name: Small cell, model: SC-100, serial: "0001"}
