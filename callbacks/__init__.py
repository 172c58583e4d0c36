"""What the page does: thin glue from events to the core, the caches and the jobs."""
