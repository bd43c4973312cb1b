"""A release for engines that are not written in Python."""
