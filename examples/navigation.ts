// A robot drives to a named place on a map. A pallet blocks its aisle on the way, and it goes round.
// With a file name as its argument, this also writes a plot.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createExecutor, VirtualClock } from 'missiontree';
import { navigation, readMap, simulatedBase, TripLog } from 'missiontree/navigation';

const map = await readMap(fileURLToPath(new URL('../trees/maps/plant.yaml', import.meta.url)));
const robot = simulatedBase({ map, start: '15;7;3.14' });
robot.addObstacle({ x: 7, y: 5.2, width: 0.8, height: 1.2, fromMs: 8000 });

const trips = new TripLog();
const executor = await createExecutor({
  clock: new VirtualClock(),
  plugins: [navigation({ robots: { r1: robot }, locations: { racks: [5, 5.2, 0] }, trips })],
});

const mission = executor.start(`
  <root BTCPP_format="4">
    <BehaviorTree ID="Main"><NavigateToPose goal="racks"/></BehaviorTree>
  </root>`);
const { status, elapsedMs } = await mission.result;

const { x, y } = robot.pose().position;
console.log(`${status} after ${Math.round(elapsedMs / 1000)} s, at (${x.toFixed(1)}, ${y.toFixed(1)})`);
if (process.argv[2]) writeFileSync(process.argv[2], trips.draw());
await executor.close();
