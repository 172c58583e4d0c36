"""The page as one file that needs no server. The served page's own code works out its answers beforehand."""
