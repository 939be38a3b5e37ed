import { decode } from '@msgpack/msgpack';
import { Request, Subscriber } from 'zeromq';

/** A client of Groot2's protocol, on loopback. */
export function groot2Client(port: number) {
  const requests = new Request({ linger: 0, receiveTimeout: 30_000 });
  const notices = new Subscriber({ linger: 0, receiveTimeout: 30_000 });
  requests.connect(`tcp://127.0.0.1:${port}`);
  notices.subscribe();
  const isSubscribed = new Promise((resolve) => notices.events.on('handshake', resolve));
  notices.connect(`tcp://127.0.0.1:${port + 1}`);

  async function send(...frames) {
    await requests.send(frames);
    return requests.receive();
  }
  async function ask(letter: string, ...parts) {
    const texts = parts.map((part) => (typeof part === 'string' ? part : JSON.stringify(part)));
    const [header, payload] = await send(Buffer.from([2, letter.charCodeAt(0), 1, 2, 3, 4]), ...texts);
    if (String(header) === 'error') return { error: String(payload) };
    return { header: [...header.subarray(0, 6)], treeId: header.toString('hex', 6), payload };
  }
  const records = (bytes, size) => Array.from({ length: bytes.length / size }, (_, i) => bytes.subarray(size * i));
  return {
    send,
    ask,
    isSubscribed,
    tree: async () => String((await ask('T')).payload),
    statuses: async () => records((await ask('S')).payload, 3).map((each) => `${each.readUInt16LE()}:${each[2]}`),
    blackboards: async (names) => decode((await ask('B', names)).payload),
    hooks: async () => JSON.parse(String((await ask('D')).payload)),
    transitions: async () =>
      records((await ask('t')).payload, 9).map((each) => [each.readUIntLE(0, 6), each.readUInt16LE(6), each[8]]),
    insert: (hook) =>
      ask('I', { enabled: true, mode: 0, once: false, desired_status: 'SKIPPED', position: 0, ...hook }),
    unlock: (hook) => ask('U', { desired_status: 'SKIPPED', position: 0, remove_when_done: false, ...hook }),
    /** The uid of the next hook that is reached. */
    reached: async () => Number(String((await notices.receive())[1])),
    close: () => [requests, notices].map((socket) => socket.close()),
  };
}
