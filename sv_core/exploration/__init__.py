"""What the parameters move, and how far the data let them move."""
