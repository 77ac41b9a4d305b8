"""Dates and hours: a problem's clock, times as text, and opening hours."""
