"""What runs behind the page: settings, caches, background jobs and the HTTP guards."""
