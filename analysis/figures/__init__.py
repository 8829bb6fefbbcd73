"""Figures, made without pyplot so that any thread may draw one."""
