"""From checked settings to the jobs that the rules run. Nothing here reads a table of quantities."""
