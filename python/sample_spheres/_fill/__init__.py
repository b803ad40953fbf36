"""Fill with Motifs: its options, its work on a document, and its results."""
