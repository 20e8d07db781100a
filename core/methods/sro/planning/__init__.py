"""The capacity at the target, what changes to the runway would buy, and the risk hour by hour."""
