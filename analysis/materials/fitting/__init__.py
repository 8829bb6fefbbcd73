"""From measured moduli to a Prony series and a time-temperature shift."""
