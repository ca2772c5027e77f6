"""Drawing boards: once, on a `Canvas`, for windows, pixels and SVG alike."""
