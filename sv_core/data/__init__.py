"""From a file, a DataFrame or a built-in sample to log returns.

`reader` leads a file through four stages: `formats` (bytes to grids of cells), `layout` (grids to tables),
`selection` (a table to one series' rows and columns) and `cleaning` (those to returns). All use `cells`.
"""
