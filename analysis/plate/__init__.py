"""Rectangular plates, simply supported on four edges and loaded in their plane."""
