"""Merge a newer bundle into a workspace, three ways: what was bundled, what is, and the user's."""
