"""How a specimen with memory responds to a test procedure."""
