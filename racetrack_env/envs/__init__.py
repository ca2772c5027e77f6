"""The Gymnasium environments. Single and vector ones share one compiled step, so they cannot differ."""
