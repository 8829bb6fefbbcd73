"""What a laminated beam carries as it cracks, after Angelides, Talbot and Overend (2019)."""
