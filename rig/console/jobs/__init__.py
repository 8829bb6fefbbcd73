"""The console's slow work, as functions that run in a worker process."""
