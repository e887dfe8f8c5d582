// Lights four pixels, and then changes the first one's red alone: node npm.js PACKAGE HOST
const [name, host] = process.argv.slice(2);
const library = require(name);
const levels = [10, 20, 30, 10, 20, 30, 10, 20, 30, 10, 20, 30];

const players = {
  artnet() {
    const sender = library({ host });
    return (slots) => sender.set(1, 1, slots);
  },
  dmxnet() {
    const sender = new library.dmxnet({}).newSender({ ip: host, universe: 1 });
    return (slots) => {
      for (const [at, level] of slots.entries()) sender.prepChannel(at, level);
      sender.transmit();
    };
  },
  sacn() {
    const sender = new library.Sender({ universe: 1, useUnicastDestination: host });
    return (slots) => {
      const payload = Object.fromEntries(slots.map((level, at) => [at + 1, level]));
      sender.send({ payload, useRawDmxValues: true });
    };
  },
};

const send = players[name]();
setTimeout(() => send(levels), 100);
setTimeout(() => send([200, ...levels.slice(1)]), 400);
setTimeout(() => process.exit(), 700);
