"""Stage 1: files as people save them become typed cells."""
