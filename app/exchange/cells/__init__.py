"""Files to grids of cells: character sets, delimited text and workbooks."""
