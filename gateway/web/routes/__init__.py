"""The HTTP API, in one module for each subject. `gateway.web.route` shows how to add a route."""
