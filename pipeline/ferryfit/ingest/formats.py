"""Which kind of file some bytes are."""

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
