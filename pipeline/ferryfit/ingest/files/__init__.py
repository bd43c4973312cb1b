"""File formats. Each module turns the bytes of one kind of file into sheets of text."""
