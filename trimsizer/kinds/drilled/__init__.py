"""What the kinds of trim with drilled holes share: their drills, their stages, their shop limits and their cost."""
