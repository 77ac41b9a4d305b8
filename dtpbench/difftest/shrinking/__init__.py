"""Makes failures small, and writes them out."""
