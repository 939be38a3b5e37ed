import type { ScenarioSection } from '../rehearsal/scenario/section.js';
import { messageOf } from '../text/diagnostic.js';
import { showValue } from '../text/show-value.js';
import type { InboxItem } from './asking/inbox-item.js';
import { type Fault, RESPONSES } from './monitor/faults.js';
import type { Services } from './services.js';

interface Reply {
  /** Without one, nobody answers. */
  readonly answer?: unknown;
  readonly after?: number;
}

type Alarm = Fault & { readonly at: number; readonly until?: number };

/** The keys of `answers` that may be for an item, the closest first. */
const namesOf = ({ kind, node }: InboxItem): string[] => (kind === 'request' ? ['requests'] : [node.name, node.type]);

/** What scenarios can say of people, beliefs and monitors. */
export function scenarioSections({ inbox, beliefs, faults }: Services): Record<string, ScenarioSection> {
  const answers: ScenarioSection<Record<string, Reply[]>> = {
    schema({ z, duration }) {
      const plain = z.union([z.string(), z.boolean(), z.number(), z.null()]);
      const full = z.strictObject({ answer: z.unknown().optional(), after: duration.optional() });
      const reply = z.union([plain, full]);
      const asReply = (given: unknown): Reply => (given instanceof Object ? given : { answer: given });
      return z.record(
        z.string(),
        z.union([reply, z.array(reply).min(1)]).transform((given) => [given].flat().map(asReply)),
      );
    },
    nodeNames: (replies) => Object.keys(replies).filter((name) => name !== 'requests'),
    play(replies, stage) {
      const asked = new Map<string, number>();
      const given = new Map<string, Reply>();
      const reply = (item: InboxItem): void => {
        const name = namesOf(item).find((each) => Object.hasOwn(replies, each));
        if (name === undefined) return;
        // What is asked again after a pause gets the reply that was meant for it.
        if (!given.has(item.id)) {
          const count = asked.get(name) ?? 0;
          asked.set(name, count + 1);
          given.set(item.id, replies[name][Math.min(count, replies[name].length - 1)]);
        }
        const { answer, after = 0 } = given.get(item.id) as Reply;
        if (answer === undefined || answer === null) return;
        stage.at(stage.mission.elapsedMs + after, () => {
          if (!inbox.list().includes(item)) return;
          try {
            inbox.answer(item.id, answer);
            stage.note(`a person answers ${showValue(answer)}`);
          } catch (error) {
            stage.note(messageOf(error));
          }
        });
      };
      inbox.on('open', reply);
      stage.mission.on('end', () => inbox.off('open', reply));
    },
  };

  const firstBeliefs: ScenarioSection<Record<string, number | boolean>> = {
    schema: ({ z }) => z.record(z.string(), z.union([z.boolean(), z.number().min(0).max(1)])),
    play(values) {
      for (const [name, value] of Object.entries(values)) beliefs.set(name, value);
    },
  };

  const monitors: ScenarioSection<Alarm[]> = {
    schema: ({ z, duration }) =>
      z.array(
        z.strictObject({
          name: z.string(),
          message: z.string().default('The scenario raises it.'),
          response: z.enum(RESPONSES).default('pause'),
          at: duration,
          until: duration.optional(),
        }),
      ),
    play(alarms, stage) {
      for (const { at, until, ...fault } of alarms) {
        stage.at(at, () => {
          stage.note(`the fault ${fault.name} is raised`);
          faults.raise(fault);
        });
        if (until === undefined) continue;
        stage.at(Math.max(at, until), () => {
          stage.note(`the fault ${fault.name} clears`);
          faults.clear(fault.name);
        });
      }
    },
  };

  return { answers, beliefs: firstBeliefs, monitors };
}
