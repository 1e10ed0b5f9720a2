class Board:
    def __init__(s, *a):
        pass

    def in_scene(s, *a):
        return []

    def on_frame(s, *a):
        return []


def pane_marks(*a):
    return []
