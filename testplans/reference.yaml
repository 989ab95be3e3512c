# The case whose bench time the benchmark holds: rfconform run reference --sim reference
name: Reference case for bench time
extends: demo
intermod:
  interferers: [modulated]
