import { z } from 'zod';
import { type Library, versionOf } from '../../store/library.js';
import { libraryOf } from '../live/topics.js';
import { Refusal } from '../refusal.js';
import { libraryMissionAnswer } from './answers/library.js';
import { TOPIC_ANSWERS } from './answers/topics.js';
import { type Call, route } from './route.js';
import { assertFresh, versioned } from './versions.js';

function described(library: Library, name: string) {
  const mission = library.need(name);
  const { file, overridden } = library.declarations.get(name) ?? {};
  return { name, xml: mission.xml, savedAt: mission.savedAt, version: versionOf(mission), file, overridden };
}

function assertUnchanged(call: Call): void {
  const { name } = call.params;
  const mission = call.site.host.store.library.get(name);
  assertFresh(call, `"${name}"`, mission && versionOf(mission));
}

export const libraryRoutes = [
  route('GET /api/library', {
    name: 'listLibrary',
    summary: 'The missions in the library',
    answer: TOPIC_ANSWERS.library,
    handle: ({ site }) => libraryOf(site),
  }),
  route('GET /api/library/:name', {
    name: 'getLibraryMission',
    summary: 'One of them, with its XML. Its version is the ETag too',
    answer: libraryMissionAnswer,
    handle: ({ site, params }) => versioned(described(site.host.store.library, params.name)),
  }),
  route('PUT /api/library/:name', {
    name: 'saveLibraryMission',
    summary: 'Add or replace one. It is refused if the executor could not start it, or If-Match is stale',
    body: z.strictObject({ xml: z.string(), executor: z.string().optional() }),
    answer: libraryMissionAnswer,
    async handle(call) {
      const { site, params, body } = call;
      const { library } = site.host.store;
      assertUnchanged(call);
      const { commands } = site.executor(body.executor).executor;
      const definition = await commands.read({ xml: body.xml, name: params.name });
      // Another save may have come meanwhile.
      assertUnchanged(call);
      const stored = library.edit([library.saving(params.name, { definition, xml: body.xml })]);
      const saved = described(library, params.name);
      await stored;
      return versioned(saved);
    },
  }),
  route('POST /api/library/:name/rename', {
    name: 'renameLibraryMission',
    summary: 'Give one another name, in every schedule too. It is refused where a delete would be',
    body: z.strictObject({ name: z.string() }),
    answer: libraryMissionAnswer,
    async handle(call) {
      const { site, params, body } = call;
      const { library } = site.host.store;
      assertUnchanged(call);
      const mission = library.need(params.name);
      if (library.get(body.name))
        throw new Refusal(409, 'exists', `"${body.name}" is there already. Choose another name.`);
      const moved = library.edit([library.saving(body.name, mission), library.deleting(params.name)]);
      const { stored } = site.scheduler.edit(() => {
        for (const { id, missions } of site.scheduler.list().filter((each) => each.missions.includes(params.name)))
          site.scheduler.update(id, { missions: missions.map((each) => (each === params.name ? body.name : each)) });
      });
      await Promise.all([moved, stored]);
      return versioned(described(library, body.name));
    },
  }),
  route('DELETE /api/library/:name', {
    name: 'deleteLibraryMission',
    summary: 'Delete one, from every schedule too. It is refused if it or such a schedule comes from a file',
    answer: z.object({ schedules: z.array(z.string()).describe('The names of those that have lost it.') }),
    async handle(call) {
      assertUnchanged(call);
      return { schedules: await call.site.host.deleteMission(call.params.name) };
    },
  }),
];
