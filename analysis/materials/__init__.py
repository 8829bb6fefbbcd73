"""Interlayers and glass."""
