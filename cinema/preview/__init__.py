"""The preview: an editor that needs no window, and the widgets that show it."""
