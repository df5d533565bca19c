"""From a file to text cells, through a layout, to typed and checked rows."""
