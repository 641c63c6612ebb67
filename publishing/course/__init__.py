"""The course pack: notebooks, problems with their keys, and projects."""
