// Work that follows the typing without piling up on the gateway.

const PAUSE_MS = 400;

/**
 * Gives a function that asks for `work` to be done after a pause, and after any run before it.
 * @param {(isWanted: () => boolean) => Promise<void>} work Must not reject.
 */
export function afterTyping(work) {
  let newest = 0;
  let running = Promise.resolve();
  return {
    ask() {
      const mine = ++newest;
      const isWanted = () => mine === newest;
      setTimeout(() => {
        running = running.then(() => (isWanted() ? work(isWanted) : undefined));
      }, PAUSE_MS);
    },
    cancel() {
      newest++;
    },
  };
}
