"""The analyses and all that they need. Nothing here imports dash, flask or plotly."""
