# Stairs that light up in the direction of travel, and a doorbell that flashes over them.
version: 1
name: Hall
inputs: {mqtt: {host: homeassistant.local}}
strips:
  stairs: {part: WS2815, pixels: 240, output: {type: spi}}
segments:
  step: {strip: stairs, count: 20, repeat: 12}
scenes:
  up: {fade: 2s, style: wipe, for: 1min, segments: {step: {kelvin: 2700}}}
  down: {fade: 2s, style: wipe-back, for: 1min, segments: {step: {kelvin: 2700}}}
  bell: {overlays: {step: {color: blue, flash: 3s}}}
controls:
  mqtt:
    - {topic: zigbee2mqtt/foot, field: occupancy, scene: up}
    - {topic: zigbee2mqtt/landing, field: occupancy, scene: down}
    - {topic: house/doorbell, scene: bell}
