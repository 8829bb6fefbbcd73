"""One test from connection to packed run folder, and the replay of a log."""
