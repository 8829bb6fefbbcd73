"""Verification of columns and panels in compression, after Amadio and Bedon."""
