# Record the console once: pixelgate record shop-window.yaml show --wait --loop
version: 1
name: Shop window
strips:
  window: {part: WS2812B, pixels: 150, output: {type: spi, device: /dev/spidev0.0}}
segments:
  window: {strip: window, sacn: {universe: 1}}
scenes:
  closed: {fade: 5s, segments: {window: {on: false}}}
location: {latitude: 52.5, longitude: 13.4, timezone: Europe/Berlin}
schedule:
  - {at: sunset, play: show}
  - {at: 00:00, scene: closed}
