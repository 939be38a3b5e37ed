import { seededRandom } from '../../src/tree/seeded-random.js';

/** The data of a workflow file with items and few slots. Done one item at a time, it never deadlocks. */
export function randomWorkflow(seed: number, { maxWaits = true, slots = true } = {}) {
  const random = seededRandom(seed);
  const upTo = (most) => 1 + Math.floor(random() * most);
  const devices = Array.from({ length: 1 + upTo(3) }, (_, index) => `d${index}`);
  const device = () => devices[upTo(devices.length) - 1];
  const [batches, itemCount] = [upTo(3), upTo(3)];
  const resources = { hotel: slots ? { slots: batches * itemCount } : {}, arm: { capacity: upTo(2) } };
  for (const name of devices) resources[name] = { capacity: upTo(2), ...(slots && { slots: upTo(2) }) };
  const [items, tasks] = [{}, []];
  for (let item = 0; item < itemCount; item++) {
    items[`p${item}`] = random() < 0.7 ? { start: 'hotel', end: 'hotel' } : {};
    for (let n = 0, count = upTo(4); n < count; n++) {
      const after = [];
      if (n > 0) {
        const min_wait = random() < 0.3 ? upTo(10) : 0;
        after.push({
          task: `t${item}.${n - 1}`,
          min_wait,
          ...(maxWaits && random() < 0.4 && { max_wait: 10 + upTo(9) }),
        });
      } else if (item > 0 && random() < 0.4) after.push(tasks[upTo(tasks.length) - 1].name);
      const resource = random() < 0.3 ? [...new Set([device(), device()])] : random() < 0.9 ? device() : undefined;
      const duration = random() < 0.1 ? 0 : upTo(600) / 10;
      tasks.push({ name: `t${item}.${n}`, item: `p${item}`, resource, duration, after });
    }
  }
  const routes = [{ from: 'hotel', to: 'd0', duration: upTo(5) }];
  const transport = slots && random() < 0.8 ? { resource: 'arm', duration: upTo(5), routes } : undefined;
  return { batches, resources, items, transport, tasks };
}
