"""What the command line, the web page and a batch all call. Nothing here prints or exits."""
