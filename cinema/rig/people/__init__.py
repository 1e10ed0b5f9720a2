"""What people look like: their bodies, hair and clothes, and who is who in a crowd."""
