import { expect, test } from 'vitest';
import { AnyPublisher } from '../../src/ros/topics/any-publisher.js';
import { doorRig } from './rig.js';
import { StandInRos } from './stand-in/network.js';

const [STRING, BOOL] = ['std_msgs/msg/String', 'std_msgs/msg/Bool'];

/** Each letter is a message. A capital one is lost, and sent again later if that is reliable. */
async function heardOf(letters: string, reliability, hearsOvertaken) {
  const network = new StandInRos();
  const publisher = network.node('peer').publisher(STRING, 'news', { reliability });
  let heard = '';
  const hear = ({ data }) => {
    heard += data;
  };
  new AnyPublisher(network.node(), STRING, 'news', hear, { depth: 10, hearsOvertaken });
  for (const data of letters) {
    network.isLossy = data < 'a';
    publisher.publish({ data });
    await network.clock.sleep(10);
  }
  await network.clock.sleep(1000);
  return heard;
}

test.each([
  ['once, though messages are alike', 'aab', 'reliable', true, 'aab'],
  ['a lost first message', 'A', 'reliable', false, 'A'],
  ['a publisher that is known to be reliable in its order', 'aBc', 'reliable', false, 'aBc'],
  ['an event that a later one has overtaken', 'Ab', 'reliable', true, 'bA'],
  ['no state that a later one has overtaken', 'Ab', 'reliable', false, 'b'],
  ['what arrives of a best-effort publisher', 'aaBc', 'best_effort', true, 'aac'],
])('it hears %s', async (_, letters, reliability, hearsOvertaken, heard) => {
  expect(await heardOf(letters, reliability, hearsOvertaken)).toBe(heard);
});

const waitFor = (data) => `<RosWaitForMessage type="${BOOL}" topic_name="stop" equals="${data}" timeout_msec="5000"/>`;

test('a leaf hears the one message of a reliable publisher on a lossy network', async () => {
  const { network, clock, peer, run } = await doorRig();
  network.isLossy = true;
  clock.setTimer(3000, () => peer.publisher(BOOL, 'stop').publish({ data: true }));
  expect((await run(waitFor(true))).status).toBe('SUCCEEDED');
});

test('a leaf that has heard a latched message hears a later publisher that does not latch', async () => {
  const { clock, peer, run } = await doorRig();
  peer.publisher(BOOL, 'stop', { durability: 'transient_local' }).publish({ data: false });
  clock.setTimer(3000, () => peer.publisher(BOOL, 'stop').publish({ data: true }));
  expect((await run(`<Sequence>${waitFor(false)}${waitFor(true)}</Sequence>`)).status).toBe('SUCCEEDED');
});
