"""Making circuits out of what people keep: grids in their own marks, pictures and centre lines. No I/O."""
