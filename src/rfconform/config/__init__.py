"""Plan, bench, limit and loss files, read into validated models."""
