"""From a text file, a workbook or a data frame to a grid of cells, within the limits of size."""
