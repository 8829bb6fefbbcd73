"""The guard: a state machine that takes samples and gives decisions. It has no clock and no I/O."""
