"""What SMT-LIB's terms mean: their values and their sorts."""
