"""Finds the cheapest valve for a case. It knows each fluid, trim and body only by its interface."""
