"""SVG documents: loading them, and the layers that results are drawn in."""
