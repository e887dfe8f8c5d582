version: 1
name: Old Theatre
state_dir: ./state
inputs:
  sacn: {bind: 127.0.0.1, port: 5568, allow: [127.0.0.0/8], interface: eth0, max_sources: 4, priority_wait: 1.5s, sampling: 1500ms}
  artnet: {priority: 90, merge: ltp}
  ddp: {priority: 80, timeout: 5s}
  osc: {port: 9000, feedback: [{host: 127.0.0.1, port: 9001}]}
  mqtt:
    host: localhost
    port: 8883
    prefix: theatre
    username: lights
    password_env: MQTT_PASSWORD
    tls: {ca_file: ca.pem, cert_file: client.pem, key_file: client.key}
    discovery: true
    discovery_prefix: homeassistant
web: {bind: 0.0.0.0, port: 8080, token_file: token, hosts: [lights.lan]}
parts:
  slow:
    order: RGB
    channel_ma: 18.5
    idle_ma: 1
    single_wire: {t0h_ns: [350, 650], t0l_ns: [1850, 2150], t1h_ns: [1050, 1350], t1l_ns: [1150, 1450], reset_us: 50}
  sleepy:
    order: BGR
    aliases: [dozy]
    source: a bench measurement
    clocked: {format: apa102, max_clock_hz: 10 MHz, clock_hz: 4 MHz, end_ones: 32, sleep: {current_ma: 0.001, wake_us: 1000}}
supplies:
  main: {max_current: 10A, relay: {gpio: 17, chip: /dev/gpiochip0, active_low: true, settle: 200ms}}
strips:
  cove:
    part: NOM61S41ICSV
    pixels: 300
    node: foyer
    output: {type: spi, device: /dev/spidev0.0, clock_hz: 8000000}
    sleep_after: 1min
    max_fps: 60
    max_current: 4A
    supply: main
    gamma: 2.2
    look_gamma: 2.4
    white_balance: [1, 0.85, 0.7]
    hd: true
    dither: true
  stairs: {part: dozy, pixels: 20, node: foyer, output: {type: spi, device: /dev/spidev1.0}, end_frame: zeros, order: RGB}
  bar: {part: NOM50S20ICSV, pixels: 10, node: stage, output: {type: ws281x, gpio: 18, dma: 10}, sleep_after: never}
  sign: {part: SK6812-RGBW, pixels: 12, node: stage, output: {type: ddp, host: localhost, port: 4048, offset: 0}, extract_white: true}
  spare: {part: slow, pixels: 5, node: stage, output: {type: simulator}}
segments:
  left:
    strip: cove
    count: 200
    sacn: {universe: 1, address: 4, mode: rgb, universe_size: 510, split_pixels: true}
    artnet: {universe: "1:2:3", mode: drgb, priority: 110}
    on_loss: hold
    loss_hold: 2s
    loss_fade: 500ms
    osc:
      - {address: /1/fader1, set: brightness, range: [0, 127]}
      - {address: /door, pixels: 1-12}
    mqtt: [{topic: house/level, field: light.level, set: brightness, range: [0, 100], fade: 1s}]
  arch:
    spans: [{strip: cove, offset: 200}, {strip: stairs, count: 20, reverse: true}]
    dark: [1, 5-7]
    reverse: true
    group: 2
    mirror: true
    sacn: {universe: 5, mode: rgb16}
  bar: {strip: bar, offset: 2, sacn: {universe: 6, mode: fixture}, artnet: {universe: 0, mode: solid}, on_loss: black}
  sign:
    strip: sign
    matrix: {width: 4, height: 3, serpentine: true, start: bottom-right, direction: columns}
    ddp: {offset: 30, mode: rgbw, priority: 120}
scenes:
  evening:
    fade: 2s
    segments:
      left: {color: "#ff8800", brightness: 40%, effect: candle, speed: 0.25}
      bar: {on: false, kelvin: 2700, source: look}
controls:
  osc: [{address: /cue/12, scene: evening, fade: 5s}]
  mqtt: [{topic: house/master, set: master, range: [0, 100]}]
