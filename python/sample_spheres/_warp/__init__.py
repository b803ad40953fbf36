"""Puppet Warp on documents: the rig, the stored rest shape, and the edits of a pose."""
