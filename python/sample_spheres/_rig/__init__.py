"""What a document stores about its rigs. Sampling writes it, and the warp works from it."""
