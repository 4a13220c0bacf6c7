"""What all figures share: style, text, scales, map frames, codes and the finding of columns."""
