name: Pi 2
like: pi1
models:
  "2": {filters: [pi2]}
