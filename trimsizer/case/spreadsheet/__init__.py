"""The cells of a spreadsheet, as text. Data sheets and the tables of `trimsizer.tables` are read from these."""
