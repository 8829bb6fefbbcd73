"""The imperfection and critical load of a specimen, from the log of its test."""
