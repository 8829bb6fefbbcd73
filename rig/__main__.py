"""`python -P -m rig`: how glassrig starts itself. -P keeps a user's analysis.py off the path."""

from rig.cli import main

if __name__ == "__main__":
    main()
