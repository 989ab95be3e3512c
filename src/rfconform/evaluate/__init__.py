"""A plan judged on traces that an analyzer saved."""
