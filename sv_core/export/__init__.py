"""Results as text that other programs open."""
