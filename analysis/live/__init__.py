"""Estimates a specimen's critical load while it is loaded, and forecasts the rest of its test.

Start at `estimator.py`. Rows become `blocks`, which `history` keeps few, and `load_cell` takes the
noise out of their force. `response` runs the model with memory through them, `likelihood` compares
it with the sensors, `posterior` weighs the possible specimens, and `safe_side` picks the critical
load on which the guard acts. `jumps` and `ceiling` find readings that cannot be trusted.
"""
