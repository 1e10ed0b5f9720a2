"""Films of a bicycle and its rider, made from a dynamics tape."""
