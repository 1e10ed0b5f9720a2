"""How near road users come to each other, seen from above."""
