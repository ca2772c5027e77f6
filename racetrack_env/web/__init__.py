"""A race as one web page."""
