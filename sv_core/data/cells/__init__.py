"""What every stage shares: grids of cells, and how numbers, dates and names are spelled in them."""
