"""Published and independently computed values, each beside what glassrig computes now."""
