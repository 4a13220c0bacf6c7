"""The widgets, one to a module. Private modules hold their larger parts, and what they share."""
