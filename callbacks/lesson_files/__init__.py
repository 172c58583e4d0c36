"""Lessons as text files. docs/teaching.md explains the format."""
