"""Turn the text of a cell into a number in the unit of its field."""
