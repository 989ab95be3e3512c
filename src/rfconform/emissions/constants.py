"""Every number that the emission method rests on. `docs/measuring.md` has the equations."""

# The RBW filter is Gaussian: 3 dB down at 0.5 RBW off its centre, 12 dB at 1, and 27 dB at 1.5.
REACH_RBWS = 1.5  # all but 0.02 % of a tone shows within this far of it
RBW_TOLERANCE = 1.1  # an analyzer may round an RBW up by this much
EXACT_RBW_HZ = 3e6  # a wider filter is less exact...
WIDE_FILTER_ERROR_DB = 1.0  # ...by about this much
WIDEST_RBW_HZ = 10e6  # beyond this, not every analyzer's filter is near to Gaussian

# The prescan
PRESCAN_RBWS_PER_PERIOD = 1.7  # its speed: a pulse at the worst phase then reads 3.8 dB low
PRESCAN_SAMPLES = 2  # in each RBW, at least. With one, narrow noise can read 30 dB low
ROUGH_SAMPLES = 200  # near the analyzer's noise, and in a channel: a bound then adds 1 dB
PRESCAN_POINTS_PER_RBW = 2  # so that no tone falls between points
MARGIN_DB = 3.0  # a window whose bound is this near to its limit gets a final measurement
WIDE_MARGIN_DB = 10.0  # the margin with a wide RBW, whose bound is loose
SHORTEST_PULSE_S = 35e-6  # a 30 kHz symbol: noise that comes and goes may last no longer

# The final measurement
FINAL_RBW_SHARE = 1 / 3  # of the window, whose sum then holds a whole tone; also each RBW step
CHANNEL_RBW_SHARE = 1 / 10  # a channel cannot slide, so its edges must be sharper
FINAL_RBWS_PER_PERIOD = 0.9  # its speed: a pulse reads within 0.11 dB at any phase
FINAL_POINTS_PER_RBW = 16  # enough to show that an emission comes and goes
FINAL_SAMPLES = 5000  # noise then repeats within REPEATABILITY_DB
REPEATABILITY_DB = 0.2  # a value counts as measured when its confidence interval is this narrow
LEAKAGE_DB = 0.1  # RBW leakage up to this changes no verdict, and up to twice this no value
PEAK_LEAKAGE = 1.5  # times the trace's fall beside an edge; a tone on the edge needs 1.3
STEP_LEAKAGE = 1 / 3  # of the trace's step across an edge; a block that ends there needs 0.26
NOISE_BANDWIDTH_DB = 0.13  # makers state a filter's bandwidth to 3 %
ON_EDGE = 0.8  # inside over outside, for a tone that is 0.06 RBW outside a range
TIME_STEP = 4  # so many sweeps are averaged, then its square, and at most its cube
MOST_ROUNDS = 60  # for one range. What is still undecided is INCONCLUSIVE
MOST_RANGE_S = 900.0  # and the same for the time of all its rounds together

# Before a FAIL
ATTENUATOR_STEPS_DB = 6, 24  # the first shows the analyzer's distortion, and the second its noise
ATTENUATOR_ERROR_DB = 0.3  # of one step
MOST_ATTENUATIONS = 3  # that are tried for one range
NEAR_FLOOR_DB = 10.0  # this near to the analyzer's noise, a value is 0.4 dB or more too high
