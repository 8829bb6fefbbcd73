"""Test, rig and material files. Units are parsed here, and are plain floats from here on."""
