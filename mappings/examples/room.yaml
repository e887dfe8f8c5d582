# A room of 5 x 4 m, whose strips are wired every which way, and a wave that crosses it.
version: 1
name: Room

strips:
  cove: {part: WS2815, pixels: 540, output: {type: pio, gpio: 17}}
  shelf: {part: WS2815, pixels: 90, output: {type: pio, gpio: 18}}
  posts: {part: WS2815, pixels: 225, output: {type: pio, gpio: 22}}

segments:  # each path begins where the data enters
  cove: {strip: cove, position: [[0, 0, 2.5], [0, 4, 2.5], [5, 4, 2.5], [5, 0, 2.5], [0, 0, 2.5]]}
  shelf: {strip: shelf, position: [[4, 3.7, 1], [1, 3.7, 1]]}
  post:
    strip: posts
    repeat: 3
    position: [[[1, 1, 0], [1, 1, 2.5]], [[4, 1, 0], [4, 1, 2.5]]]  # the first and the last

zones:
  room: [cove, shelf, post]

effects:
  swell: {level: wave(p - t / 4) ** 3}

scenes:
  wave:
    segments:
      room: {on: true, effect: swell, color: "#00a0ff"}
