name: Pi Zero
like: pi3
models:
  Zero: {filters: [pi0]}
  Zero W: {filters: [pi0, pi0w], mini_uart: true}
  Zero 2: {filters: [pi0, pi0w, pi02], mini_uart: true}
  Compute Module 0: {filters: [pi0, pi02, cm0]}
