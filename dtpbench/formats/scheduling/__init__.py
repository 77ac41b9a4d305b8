"""The published layouts of scheduling problems."""
