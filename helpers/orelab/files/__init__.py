"""Reading tables, and the data sets that come with the course."""
