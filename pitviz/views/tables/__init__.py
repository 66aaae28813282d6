"""Tables of figures, for the window, the report and the workbook."""
