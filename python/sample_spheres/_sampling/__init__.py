"""Sampling: from shapes to circles, pins and a graph."""
