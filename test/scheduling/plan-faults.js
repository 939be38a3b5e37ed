// A check of plans that shares nothing with the planner: it reads the file's own data and the printed plan.

const SLACK = 1e-5;
const listOf = (value) => (value === undefined ? [] : [value].flat());

/** The most intervals that overlap. At one instant, ends come before starts. */
export function peakOf(intervals) {
  const changes = intervals
    .filter(({ start, end }) => end - start > SLACK)
    .flatMap(({ start, end }) => [
      [start + SLACK / 2, 1],
      [end, -1],
    ]);
  let [level, peak] = [0, 0];
  for (const [, change] of changes.sort((a, b) => a[0] - b[0])) {
    level += change;
    peak = Math.max(peak, level);
  }
  return peak;
}

/** Everything that is wrong with a plan. With `exact` off, durations and greatest waits may differ from the file's. */
export function planFaults(file, plan, { exact = true } = {}) {
  const faults = [];
  const demand = (holds, fault) => holds || faults.push(fault);
  const batches = Array.from({ length: file.batches ?? 1 }, (_, index) => index + 1);
  const copy = (name, batch) => (batches.length > 1 ? `${name}#${batch}` : name);
  const byName = new Map(file.tasks.map((task) => [task.name, task]));
  const planned = new Map(plan.tasks.map((task) => [task.name, task]));
  const copiesOf = (task, only) => (task.once ? [task.name] : (only ? [only] : batches).map((b) => copy(task.name, b)));
  const uses = new Map();

  const names = file.tasks.flatMap((task) => copiesOf(task));
  if (names.length !== plan.tasks.length || !names.every((name) => planned.has(name))) return ['wrong set of tasks'];
  for (const task of file.tasks) {
    for (const batch of task.once ? [0] : batches) {
      const run = planned.get(copiesOf(task, batch)[0]);
      demand(run.start >= 0, `${run.name} starts before 0`);
      demand(!exact || Math.abs(run.end - run.start - task.duration) < SLACK, `${run.name} has a wrong duration`);
      demand(listOf(task.resource ?? null).includes(run.resource), `${run.name} is on a wrong resource`);
      for (const link of listOf(task.after)) {
        for (const earlier of copiesOf(byName.get(link.task ?? link), batch)) {
          const wait = run.start - planned.get(earlier).end;
          demand(wait > (link.min_wait ?? 0) - SLACK, `${run.name} is too soon after ${earlier}`);
          demand(!exact || wait < (link.max_wait ?? Infinity) + SLACK, `${run.name} is too long after ${earlier}`);
        }
      }
      for (const item of listOf(task.item)) uses.set(copy(item, batch), [...(uses.get(copy(item, batch)) ?? []), run]);
    }
  }
  const jobs = [...plan.tasks, ...plan.moves];
  demand(Math.abs(plan.makespan - Math.max(0, ...jobs.map(({ end }) => end))) < SLACK, 'wrong makespan');
  for (const [name, resource] of Object.entries(file.resources ?? {})) {
    demand(peakOf(jobs.filter((job) => job.resource === name)) <= (resource.capacity ?? 1), `${name} is over capacity`);
  }
  for (const [item, runs] of uses) demand(peakOf(runs) <= 1, `${item} is in two tasks at once`);
  if (!file.transport && !Object.values(file.resources ?? {}).some(({ slots }) => slots)) return faults;

  const stays = [];
  const items = batches.flatMap((b) => Object.entries(file.items ?? {}).map(([name, item]) => [copy(name, b), item]));
  for (const [name, item] of items) {
    let stay = { name, place: item.start ?? null, start: 0, arrived: 0 };
    for (const move of plan.moves.filter((move) => move.item === name)) {
      demand(move.from === stay.place && move.start > stay.arrived - SLACK, `${name} leaves from a wrong place`);
      const route = (a, b) => file.transport?.routes?.find(({ from, to }) => from === a && to === b);
      const way = move.from && move.to && (route(move.from, move.to) ?? route(move.to, move.from) ?? file.transport);
      demand(
        !exact || Math.abs(move.end - move.start - (way?.duration ?? 0)) < SLACK,
        `${name} has a wrong travel time`,
      );
      demand(move.resource === ((way && file.transport.resource) ?? null), `${name} has a wrong carrier`);
      stays.push({ ...stay, left: move.start, end: move.end });
      stay = { name, place: move.to, start: move.start, arrived: move.end };
    }
    stays.push({ ...stay, left: Infinity, end: Infinity });
    demand(
      stay.place === (item.end ?? (uses.has(name) ? null : (item.start ?? null))),
      `${name} ends at a wrong place`,
    );
    for (const { name: task, resource, start, end } of uses.get(name) ?? []) {
      const isThere = (s) =>
        s.name === name && s.place === (resource ?? s.place) && s.arrived < start + SLACK && s.left > end - SLACK;
      demand(stays.some(isThere), `${name} is not there for ${task}`);
    }
  }
  // Replaying the moves in their order also shows two items that swap places within one instant.
  const held = (place) => items.filter(([, item]) => item.start === place).length;
  const counts = Object.fromEntries(Object.keys(file.resources).map((place) => [place, held(place)]));
  for (const { item, from, to } of plan.moves) {
    demand(!to || ++counts[to] <= (file.resources[to].slots ?? Infinity), `${item} enters a full ${to}`);
    if (from) counts[from]--;
  }
  for (const [name, { slots = Infinity }] of Object.entries(file.resources)) {
    demand(peakOf(stays.filter(({ place }) => place === name)) <= slots, `${name} holds too many items`);
  }
  return faults;
}

/** A job-shop instance in the OR-Library's format, as the data of a workflow file. */
export function jobShopWorkflow(text) {
  const rows = text.split('\n').filter((line) => /^\s*\d/.test(line));
  const [[, machines], ...jobs] = rows.map((line) => line.trim().split(/\s+/).map(Number));
  return {
    resources: Object.fromEntries(Array.from({ length: machines }, (_, machine) => [`m${machine}`, {}])),
    tasks: jobs.flatMap((numbers, job) =>
      Array.from({ length: machines }, (_, n) => ({
        name: `j${job}.${n}`,
        resource: `m${numbers[2 * n]}`,
        duration: numbers[2 * n + 1],
        after: n > 0 ? [`j${job}.${n - 1}`] : [],
      })),
    ),
  };
}
