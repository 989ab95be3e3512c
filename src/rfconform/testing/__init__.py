"""The pytest plug-in's work. Imported only when pytest is given a bench.

`collect` makes a test of each case and test of a plan. A `Worker` runs each with the ordinary
runner and sends its run folder, as a `Piece`, with the test's report. The `Controller` merges the
pieces of each plan into one run folder. Without pytest-xdist, one process is both.
"""

from rfconform.testing.fixture import RfBench

__all__ = ["RfBench"]
