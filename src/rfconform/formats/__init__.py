"""Text, units, tables, YAML, losses and saved traces, with errors that name file and line."""
