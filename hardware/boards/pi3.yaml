name: Pi 3
like: pi1
models:
  "3": {filters: [pi3], mini_uart: true}
  3 Model A Plus: {filters: [pi3, pi3+], mini_uart: true}
  3 Model B Plus: {filters: [pi3, pi3+], mini_uart: true}
  Compute Module 3: {filters: [pi3, cm3]}
  Compute Module 3 Plus: {filters: [pi3, pi3+, cm3+]}
core_clock: {idle_mhz: 250, full_mhz: 400}
