"""The run folder: written as a journal while the test runs, and readable at any moment."""
