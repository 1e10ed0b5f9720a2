"""The moving scene as a glTF file, for Blender, web viewers and slides."""
