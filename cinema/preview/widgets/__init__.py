"""Qt widgets. They show the editor, and pass it what the user does."""
