"""What is printed, and the data files: tables, arrays, sounds and the record of an analysis."""
