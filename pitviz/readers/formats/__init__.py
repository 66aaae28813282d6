"""One module for each file format. The table in ``registry`` lists them all."""
