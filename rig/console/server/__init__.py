"""The web server. It holds what the pages show, and computes nothing that takes time."""
