"""What simulators of many road users write."""
