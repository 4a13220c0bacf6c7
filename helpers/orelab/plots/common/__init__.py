"""What all figures share: the style, the text, the scales and the colours of codes."""
