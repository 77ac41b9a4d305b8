"""The temporal-network format."""
