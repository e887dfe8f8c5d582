"""The connection to an MQTT broker. It knows nothing of the show."""
