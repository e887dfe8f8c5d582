"""OSC's addresses as OSCQuery shows them. `gateway.inputs.osc.query.server` serves them."""
