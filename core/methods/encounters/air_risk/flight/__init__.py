"""What the own aircraft flies, and where."""
