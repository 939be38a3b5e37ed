import { basename, sep } from 'node:path';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { z } from 'zod';
import { packageVersion } from '../../platform/package-file.js';
import { messageOf } from '../../text/diagnostic.js';
import { toJson } from '../../text/to-json.js';
import { type Route, routeWith } from '../api/route.js';
import { versioned } from '../api/versions.js';
import { createApp } from '../app.js';
import { checkRequest, trialRequest } from '../drafts/requests.js';
import { rehearseDraft, verifyDraft } from '../drafts/trials.js';
import { Gate } from '../guards.js';
import { type ConsoleServer, listen } from '../listen.js';
import type { ServeConsoleOptions } from '../options.js';
import type { SiteInfo } from '../protocol.js';
import { Project, type ProjectOptions } from './project.js';
import { ProjectFiles } from './project-files.js';

interface Folder {
  readonly files: ProjectFiles;
  readonly project: Project;
}

/** How often an open page has the folder looked at. Unlike a watch, a look works on every file system. */
const LOOK_MS = 1500;

const route = routeWith<Folder>();

/** The page knows files by their names within the folder. */
function withNames({ root }: ProjectFiles, answer: unknown): unknown {
  return JSON.parse(toJson(answer), (key, value) => {
    if (typeof value !== 'string') return value;
    const short = value.replaceAll(root + sep, '');
    return key === 'file' ? short.replaceAll(sep, '/') : short;
  });
}

function libraryEvent(files: ProjectFiles): string {
  try {
    const missions = files.list().map(({ name, savedAt, version }) => ({ name, savedAt, version }));
    return `event: library\ndata: ${JSON.stringify({ missions })}\n\n`;
  } catch (error) {
    return `: the folder cannot be read: ${messageOf(error).replace(/\s+/g, ' ')}\n\n`;
  }
}

/** Those of a host's routes that the editor uses, with the folder's files as the library. */
const ROUTES: readonly Route<unknown, unknown, Folder>[] = [
  route('GET /api/info', {
    name: 'getInfo',
    summary: 'The folder, and what this caller may do',
    handle: ({ files, role }): SiteInfo => ({
      ...{ version: packageVersion(), real: false, isHost: false, executors: [] },
      mayCommand: role === 'operator',
      folder: basename(files.root),
    }),
  }),
  route('GET /api/events', {
    name: 'followEvents',
    summary: 'The list of files, and again when one has changed',
    handle({ files, outgoing }) {
      if (outgoing.req.method === 'HEAD') return {};
      let sent = '';
      const send = () => {
        if (outgoing.writableNeedDrain) return;
        const event = libraryEvent(files);
        outgoing.write(event === sent ? ':\n\n' : event);
        sent = event;
      };
      const timer = setInterval(send, LOOK_MS);
      outgoing.writeHead(200, { 'Content-Type': 'text/event-stream' }).on('close', () => clearInterval(timer));
      send();
      return RESPONSE_ALREADY_SENT;
    },
  }),
  route('GET /api/library/:name', {
    name: 'getLibraryMission',
    summary: 'A file',
    handle: ({ files, params }) => versioned(files.get(params.name)),
  }),
  route('PUT /api/library/:name', {
    name: 'saveLibraryMission',
    summary: 'Write a file. To replace one, name its version in If-Match',
    body: z.strictObject({ xml: z.string() }),
    handle({ files, params, body, outgoing }) {
      const [, version] = /^"(.*)"$/.exec(outgoing.req.headers['if-match'] ?? '') ?? [];
      return versioned(files.save(params.name, body.xml, version));
    },
  }),
  route('POST /api/check', {
    name: 'checkMission',
    summary: 'Every problem of a text, and what it can use',
    body: checkRequest,
    onlyReads: true,
    handle: async ({ files, project, body }) => withNames(files, await project.check(body)),
  }),
  ...Object.entries({ rehearse: rehearseDraft, verify: verifyDraft }).map(([job, trial]) =>
    route(`POST /api/${job}`, {
      name: `${job}Mission`,
      summary: 'Try a text with no robot',
      body: trialRequest,
      async handle({ files, project, body }) {
        const { definition, wiring } = await project.prepare(body);
        return withNames(files, await trial(definition, body, wiring));
      },
    }),
  ),
];

/** Serves the editor alone, on the files of a folder. It has no host, no store and no robot. */
export function serveFolder(
  folder: string,
  project: ProjectOptions,
  options: ServeConsoleOptions,
): Promise<ConsoleServer> {
  const files = new ProjectFiles(folder);
  return listen(createApp(ROUTES, { files, project: new Project(files, project) }, new Gate(options)), options);
}
