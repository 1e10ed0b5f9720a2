"""A map's plan as drawings: its paving, its buildings and what stands between them."""
