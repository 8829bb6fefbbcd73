"""The moments that mark a test: the onset of load, the peak, and t_crit."""
