// Actions of each kind that append their begin and end to a file. Each writes its round to `done` when it ends.
import { appendFileSync } from 'node:fs';
import { action, input, output, polledAction, syncAction } from 'missiontree';

const ports = {
  ledger: input.string({ key: 'ledger' }),
  round: input.integer({ key: 'round' }),
  done: output.integer(),
};

function note(what, { ledger, round }, { node, outputs }) {
  appendFileSync(ledger, `${what} ${node.name}.${round}\n`);
  if (what === 'end') outputs.done = round;
}

function kinds(suffix, repeatable) {
  const shared = { ports, repeatable };
  return [
    action(`Async${suffix}`, {
      ...shared,
      async run(inputs, context) {
        note('begin', inputs, context);
        await context.sleep(6);
        note('end', inputs, context);
      },
    }),
    syncAction(`Sync${suffix}`, {
      ...shared,
      run(inputs, context) {
        note('begin', inputs, context);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4);
        note('end', inputs, context);
      },
    }),
    polledAction(`Polled${suffix}`, {
      ...shared,
      start(inputs, context) {
        note('begin', inputs, context);
        return 'RUNNING';
      },
      poll(inputs, context) {
        note('end', inputs, context);
        return 'SUCCESS';
      },
    }),
  ];
}

export const nodes = [...kinds('Again', true), ...kinds('Once', false)];
