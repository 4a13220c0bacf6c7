"""From estimates to resources: tonnes, metal, confidence limits and value."""
