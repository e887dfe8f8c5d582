"""OSC's addresses as OSCQuery shows them. `gateway.discovery.query` serves them."""
