"""OSCQuery, by which a client lists the OSC addresses, reads their values and follows them."""
