"""From the values of an OSC or MQTT message to commands."""
