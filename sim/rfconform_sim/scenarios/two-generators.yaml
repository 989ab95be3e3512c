description: Two generators on a combiner
second_generator: {model: same}
paths:
  interferer: {loss: 6.5 dB}
  second_interferer: {loss: 7 dB}
