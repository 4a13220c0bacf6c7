"""The widgets, one to a module. Private modules hold what several of them share."""
