"""What every fluid, trim and body builds on: their interfaces, an evaluation, and the limits that they share."""
