"""The I/Q captures that a step's tests need of each carrier."""

from dataclasses import replace

from rfconform.bench.roles import Capture
from rfconform.plan.steps import Step
from rfconform.problems import Problem, Unmeasured
from rfconform.procedures.procedure import CarrierReadings
from rfconform.run.instrument_faults import reported_as
from rfconform.sweeps.sweeper import Sweeper


def with_captures(step: Step, sweeper: Sweeper, readings: CarrierReadings) -> CarrierReadings:
    """Where a capture holds only a part of the carrier, its edges are captured too."""

    def captured(center_hz: float, width_hz: float) -> Capture | Problem:
        settings = center_hz, width_hz, step.capture_s, sweeper.path.usual_attenuation_db
        try:
            with reported_as("instrument"):
                return sweeper.analyzer.capture(*settings)
        except Unmeasured as error:
            return error.problem

    captures, at_edges = {}, {}
    for carrier in step.case.carriers if step.capture_s else ():
        captures[carrier] = capture = captured(carrier.center_hz, carrier.bandwidth_hz)
        if isinstance(capture, Capture) and (width_hz := capture.bandwidth_hz):
            at_edges[carrier] = [
                captured(center_hz, width_hz)
                for test in step.carrier_tests
                for center_hz in test.edge_centers_hz(carrier, width_hz)
            ]
    return replace(readings, captures=captures, edge_captures=at_edges)
