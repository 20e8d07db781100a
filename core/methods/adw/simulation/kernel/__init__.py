"""The compiled trial. `aerorisk.core.methods.adw.twin` is the same trial in plain NumPy."""
