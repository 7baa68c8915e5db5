"""Write into folders that also hold users' files, and lose nothing."""
