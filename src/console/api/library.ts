import { z } from 'zod';
import { libraryEntry, TOPIC_ANSWERS } from './answers.js';
import { route } from './route.js';
import { readSentMission } from './sent-missions.js';

export const libraryRoutes = [
  route('GET /api/library', {
    name: 'listLibrary',
    summary: 'The missions in the library',
    answer: TOPIC_ANSWERS.library,
    handle: ({ site }) => ({ missions: site.host.store.library.list() }),
  }),
  route('GET /api/library/:name', {
    name: 'getLibraryMission',
    summary: 'One of them, with its XML',
    answer: libraryEntry.extend({ xml: z.string().optional() }),
    handle({ site, params }) {
      const { name, xml, savedAt } = site.host.store.library.need(params.name);
      return { name, xml, savedAt };
    },
  }),
  route('PUT /api/library/:name', {
    name: 'saveLibraryMission',
    summary: 'Add or replace one. It is refused if the executor could not start it',
    body: z.strictObject({ xml: z.string(), executor: z.string().optional() }),
    handle({ site, params: { name }, body: { xml, executor: where } }) {
      const { executor } = site.executor(where);
      const definition = readSentMission({ xml, name }, executor, site);
      executor.prepare(definition, undefined);
      site.host.store.library.save(name, { definition, xml });
    },
  }),
  route('DELETE /api/library/:name', {
    name: 'deleteLibraryMission',
    summary: 'Delete one, from every schedule too',
    handle({ site, params }) {
      const { library } = site.host.store;
      library.delete(library.need(params.name).name);
    },
  }),
];
