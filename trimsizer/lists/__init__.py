"""Turn customers' valve lists and data sheets into cases, by their own headers and labels."""
