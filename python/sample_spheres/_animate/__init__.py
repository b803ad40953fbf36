"""Animation: its options, the figures that play, and the files that come of it."""
