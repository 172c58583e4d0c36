"""Stage 2: from a grid to its tables, each with its header and the types of its columns."""
