"""What if: `Solver`."""
