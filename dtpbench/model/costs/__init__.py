"""Wishes and costs: what makes one schedule better than another."""
