"""Requirements to sweeps, traces to readings, readings to checks. No I/O."""
