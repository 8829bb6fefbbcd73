"""What the guard believes this specimen's critical load to be."""
