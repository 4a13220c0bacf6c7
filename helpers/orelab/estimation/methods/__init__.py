"""The methods of estimation, one to a module. Each turns neighbours into columns."""
