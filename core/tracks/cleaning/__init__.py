"""Finding the reports that no aircraft made: a second track under one name, outliers, freezes and steps."""
