import { didYouMean } from '../../text/suggest.js';
import { polledAction } from '../../tree/define/polled-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { RotaFollower } from '../rotas/rota-follower.js';
import { Background, type Services } from './services.js';
import { zoneType } from './time-ports.js';

export function getAssignedCharger(services: Services): NodeType {
  const readings = new WeakMap<object, { source: string; reading: Background<RotaFollower> }>();
  return polledAction('GetAssignedCharger', {
    description: `Writes where the charger rota wants a robot now. Fails if the robot has no assignment yet. It ends within
      the tick, except when it first reads a \`file\`.`,
    ports: {
      robot: input.string({ description: 'Its name in the rota.' }),
      fleet: input.string({ optional: true, description: 'Needed only if several fleets have a robot of that name.' }),
      file: input.string({
        optional: true,
        description: "A rota, relative to the mission file. By default the plugin's.",
      }),
      zone: input(zoneType, { optional: true, description: 'The zone of `file`. By default the local one.' }),
      waypoint: output.string({ description: 'The name of the charger or parking place. A goal can be this name.' }),
      mode: output.string({ description: '`charge`, or `wait` at a parking place.' }),
    },
    pure: true,
    poll({ robot, fleet, file: path, zone }, context) {
      const { files } = services;
      let { rota } = services;
      if (path !== undefined) {
        const source = `${zone} ${path}`;
        if (readings.get(context)?.source !== source) {
          const reading = new Background(context, async () => {
            const { parseRota } = await import('../rotas/read-rota.js');
            const { file } = files.locate({ path }, context.node.position.file);
            return new RotaFollower(parseRota(files.read(file), { file }), { clock: context.clock, zone });
          });
          readings.set(context, { source, reading });
        }
        try {
          rota = readings.get(context)?.reading.result();
        } catch (error) {
          readings.delete(context);
          throw error;
        }
        if (!rota) return context.waitForWake();
      }
      if (!rota)
        return context.fail('no-rota', 'There is no charger rota. Give this node a file, or the plugin a rota.');

      const known = rota.rota.entries.map(({ assignment }) => assignment).filter((a) => a.fleet === (fleet ?? a.fleet));
      const fleets = new Set(known.filter((other) => other.robot === robot).map((other) => other.fleet));
      if (fleets.size > 1) return context.fail('ambiguous-robot', `Several fleets have a "${robot}". Give the fleet.`);
      if (fleets.size === 0) {
        const advice = didYouMean(robot, new Set(known.map((other) => other.robot)));
        return context.fail(
          'unknown-robot',
          `The rota has no robot "${robot}"${fleet ? ` in "${fleet}"` : ''}.${advice}`,
        );
      }
      const found = rota.assignments().find((other) => other.robot === robot && fleets.has(other.fleet));
      if (!found) return context.fail('no-assignment', `"${robot}" has no assignment yet today.`);
      context.outputs.waypoint = found.waypoint;
      context.outputs.mode = found.mode;
      return 'SUCCESS';
    },
  });
}
