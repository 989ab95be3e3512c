format: 1
extends: mic-nr-fdd
name: customer
base:
  intermod: {offsets: [2.5 MHz]}
  spurious:
    additional:
      GNSS: {from: 1559 MHz, to: 1610 MHz, limit: -50 dBm, per: 1 MHz}
