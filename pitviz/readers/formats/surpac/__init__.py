"""The string and DTM files of Surpac."""
