"""A film's shots: their times, their cameras and their panes."""
