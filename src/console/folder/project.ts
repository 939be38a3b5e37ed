import { join } from 'node:path';
import { assemble } from '../../host/assembly/assemble.js';
import { completeFor } from '../../host/assembly/complete-settings.js';
import { wireRehearsals } from '../../host/assembly/rehearsal-wiring.js';
import { AssumedLocations } from '../../host/check/assumed-locations.js';
import { knowledgeOf } from '../../host/check/check-files.js';
import type { ExecutorSettings } from '../../host/executor-settings.js';
import { inFolderOf } from '../../host/files/files-beside.js';
import { readLibraryFiles } from '../../host/files/library-files.js';
import type { ChosenExecutor } from '../../host/one-run.js';
import type { Vocabulary } from '../../mission/plugin.js';
import { readLocations } from '../../navigation/read-files.js';
import { missionFiles } from '../../platform/read-mission.js';
import type { RehearseOptions } from '../../rehearsal/options.js';
import { pluginsOf } from '../../rehearsal/run/executor-pool.js';
import { type Diagnostic, InputError } from '../../text/diagnostic.js';
import type { FormatVersion, TreeDefinition } from '../../tree/definition.js';
import type { NodeType } from '../../tree/node-type.js';
import { type LenientReading, type MissionFiles, parseLeniently } from '../../xml/parse-mission.js';
import type { Description } from '../drafts/answers.js';
import { describeMission } from '../drafts/describe.js';
import type { CheckRequest, TrialRequest } from '../drafts/requests.js';
import { scenarioOf } from '../drafts/trials.js';
import type { ProjectFile, ProjectFiles } from './project-files.js';

/** What the command line says of a project. */
export interface ProjectOptions extends ChosenExecutor {
  readonly format?: FormatVersion;
  /** Files whose `TreeNodesModel` entries stand for nodes. */
  readonly models: readonly TreeDefinition[];
}

/** A scenario can ask for the code of the user's own actions, which may move a real robot. One from a page finds none. */
function withoutWithheld({ withheld = [], ...wiring }: RehearseOptions): RehearseOptions {
  const standIns: NodeType[] = [];
  const strip = <T extends Vocabulary>(owner: T): T => {
    const taken = owner.nodes?.filter(({ type }) => withheld.includes(type)) ?? [];
    standIns.push(...taken.filter((node) => !standIns.includes(node)));
    return taken.length > 0 ? { ...owner, nodes: owner.nodes?.filter((node) => !taken.includes(node)) } : owner;
  };
  return { ...strip(wiring), standIns, plugins: async () => (await pluginsOf(wiring)).map(strip) };
}

/** Reads a draft as a part of its project: with its includes, within the file that includes it, and beside its palettes. */
export class Project {
  private readonly disk: MissionFiles;
  /** Good until any file changes. */
  private readings: { of: readonly ProjectFile[]; all: LenientReading[] } = { of: [], all: [] };

  constructor(
    private readonly files: ProjectFiles,
    private readonly options: ProjectOptions,
  ) {
    this.disk = missionFiles({ subtrees: options.host.subtrees, allowedFolders: [files.root] });
  }

  async check(draft: CheckRequest): Promise<{ diagnostics: readonly Diagnostic[]; description?: Description }> {
    try {
      const { file, reading } = this.read(draft);
      const { definition: mission } = reading;
      const { host, hostFile, format, models } = this.options;
      const settings = this.settingsFor(mission);
      const assumed = new AssumedLocations();
      const context = { reading: { subtrees: host.subtrees, format }, locations: hostFile ? undefined : assumed };
      const { robots, ...wiring } = await (await assemble(settings, context)).wire();
      // Without a host's file, the code of the project's own nodes is not expected to be here.
      const vocabulary = { ...wiring, models, allowUnknown: hostFile === undefined };
      const { diagnostics, palette, keys } = describeMission(reading, vocabulary, knowledgeOf(this.others()));
      const placesFile = settings.locations ?? (hostFile ? undefined : inFolderOf(mission.file, 'locations.yaml'));
      const locations = placesFile === undefined ? [] : await readLocations(placesFile).catch(() => []);
      const places = [...locations].map(([name]) => name);
      return {
        diagnostics: [...diagnostics, ...assumed.warningsFor(mission)].filter(
          (each) => mission.file === file || each.file === file,
        ),
        description: { file, palette, keys, places, robots: [...(robots?.bases.keys() ?? [])] },
      };
    } catch (error) {
      if (error instanceof InputError) return { diagnostics: error.diagnostics };
      throw error;
    }
  }

  /** What a rehearsal or a proof of the draft needs. Throws an InputError if it has a mistake. */
  async prepare(draft: TrialRequest): Promise<{ definition: TreeDefinition; wiring: RehearseOptions }> {
    const errors = (await this.check(draft)).diagnostics.filter(({ severity }) => severity === 'error');
    if (errors.length > 0) throw new InputError(errors);
    const { definition } = this.read(draft).reading;
    const { host, hostFile, format, models } = this.options;
    const reading = { subtrees: host.subtrees, format };
    const scheduling = { files: this.disk, library: hostFile === undefined ? undefined : await readLibraryFiles(host) };
    const wiring = await wireRehearsals(
      this.settingsFor(definition),
      { mission: definition, reading, scheduling, rehearsedHost: hostFile === undefined ? undefined : host },
      scenarioOf(draft),
    );
    return { definition, wiring: { ...withoutWithheld(wiring), models } };
  }

  private settingsFor(mission: TreeDefinition): ExecutorSettings {
    const { settings, hostFile } = this.options;
    return hostFile === undefined ? completeFor(settings, mission) : settings;
  }

  /** The reading is of the outermost file that includes the draft's, with a tree of the draft as the main one. */
  private read({ name, xml, tree }: CheckRequest): { file: string; reading: LenientReading } {
    const { disk, files } = this;
    const { format } = this.options;
    const file = name === undefined ? join(files.root, 'new.xml') : files.pathOf(name);
    const own = parseLeniently(xml, { file, format, tree, files: disk });
    const identity = disk.identify(file);
    const isDraft = (path: string) => disk.identify(path) === identity;
    const [outer] = this.others()
      .filter((other) => name !== undefined && other.files.slice(0, -1).some((part) => isDraft(part.file)))
      .sort((a, b) => b.files.length - a.files.length);
    if (!outer) return { file, reading: own };
    const withDraft: MissionFiles = {
      ...disk,
      locate(include, from) {
        const found = disk.locate(include, from);
        return isDraft(found.file) ? { ...found, file } : found;
      },
      read: (path) => (path === file ? xml : disk.read(path)),
    };
    const top = outer.definition.file;
    const main = own.definition.mainTree ?? own.files.at(-1)?.trees[0]?.id;
    return { file, reading: parseLeniently(disk.read(top), { file: top, format, tree: main, files: withDraft }) };
  }

  /** The files of the folder as they are on disk, but for those that cannot be read. */
  private others(): LenientReading[] {
    const listed = this.files.list();
    const { of, all } = this.readings;
    if (listed.length === of.length && listed.every((file, index) => file === of[index])) return all;
    const readings = listed.flatMap(({ name, xml }) => {
      try {
        return parseLeniently(xml, {
          file: join(this.files.root, name),
          format: this.options.format,
          files: this.disk,
        });
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    });
    this.readings = { of: listed, all: readings };
    return readings;
  }
}
