"""Makes the cases."""
