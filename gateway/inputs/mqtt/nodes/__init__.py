"""What the gateways of one mapping share through the broker."""
