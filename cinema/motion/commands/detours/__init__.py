"""Commanded figures who give way: each is planned in space and time round those before it."""
