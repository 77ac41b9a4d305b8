"""Why not: `explain`."""
