"""Tasks, and the resources that they compete for."""
