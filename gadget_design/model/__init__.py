"""Models, solutions and their files. Standard library only."""
