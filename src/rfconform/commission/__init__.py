"""Getting a bench ready: what it can measure, its losses, and whether its drivers work."""
