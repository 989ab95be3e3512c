description: The rippled cables, with an exact generator cabled through main to the sensor
extends: rippled-cable
generator: {level_error: 0 dB}
connect: {through: main, to: sensor}
