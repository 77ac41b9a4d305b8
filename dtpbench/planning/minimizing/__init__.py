"""How early: `minimize`."""
