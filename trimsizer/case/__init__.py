"""From the text of a case file to a `Case` in SI. Units are parsed here and nowhere else."""
