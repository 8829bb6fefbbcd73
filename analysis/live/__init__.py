"""Learns a specimen while it is loaded, and forecasts the rest of its test."""
