import { copyOf, NEEDS_OWN_THREAD, reachOf, SHARED_PORT_TYPES } from '../../host/executor-copy.js';
import { fleetOf } from '../../navigation/plugin.js';
import { lend } from '../../platform/loan.js';
import { packageFile } from '../../platform/package-file.js';
import { runInWorker, WorkerLimitError } from '../../platform/worker.js';
import { InputError } from '../../text/diagnostic.js';
import { Refusal } from '../refusal.js';
import type { Site } from '../site.js';
import type { DraftJob } from './draft-job.js';
import type { DraftRequest, DraftSite } from './draft-work.js';

/** The work has shorter limits of its own. These end a worker that does not get to look at them. */
const LIMITS = { timeLimitMs: 60_000, maxMegabytes: 1024 };
const MOST_WAITING_CHECKS = 20;

const workers = new WeakMap<Site, DraftWorker>();

/** Answers the editor's requests off the thread that ticks: one check and one rehearsal at a time. */
export class DraftWorker {
  private checks: Promise<unknown> = Promise.resolve();
  private waitingChecks = 0;
  private isRehearsing = false;

  private constructor(private readonly site: Site) {}

  static of(site: Site): DraftWorker {
    const worker = workers.get(site) ?? new DraftWorker(site);
    workers.set(site, worker);
    return worker;
  }

  /** Gives JSON. The signal says that nobody waits for it any more. */
  answer(request: DraftRequest, signal: AbortSignal): Promise<string> {
    return request.job === 'check' ? this.inTurn(request, signal) : this.alone(request, signal);
  }

  private inTurn(request: DraftRequest, signal: AbortSignal): Promise<string> {
    if (this.waitingChecks >= MOST_WAITING_CHECKS)
      throw new Refusal(429, 'too-many-requests', 'Too many checks are waiting. Try again in a moment.');
    this.waitingChecks++;
    // One that has begun is let finish, since its worker is quicker to keep than to start again.
    const answer = this.checks.then(() => (signal.aborted ? '{}' : this.run(request)));
    this.checks = answer.catch(() => {}).then(() => this.waitingChecks--);
    return answer;
  }

  private async alone(request: DraftRequest, signal: AbortSignal): Promise<string> {
    if (this.isRehearsing) throw new Refusal(409, 'busy', 'Another rehearsal is under way. Try again in a moment.');
    this.isRehearsing = true;
    try {
      return await this.run(request, signal);
    } catch (error) {
      if (!(error instanceof InputError && error.diagnostics[0].code === NEEDS_OWN_THREAD)) throw error;
      const { answerDraft } = await import('./draft-work.js');
      return await answerDraft(request, this.siteFor(request), this.site.executor(request.executor).executor.nodes);
    } finally {
      this.isRehearsing = false;
    }
  }

  private async run(request: DraftRequest, signal?: AbortSignal): Promise<string> {
    const { loan, end } = lend(this.siteFor(request), SHARED_PORT_TYPES);
    try {
      const job = packageFile('dist/console/drafts/draft-job.js');
      const options = { ...LIMITS, signal, transfer: [loan.port] };
      return await runInWorker<DraftJob, string>(job, { request, site: loan }, options);
    } catch (error) {
      if (!(error instanceof WorkerLimitError)) throw error;
      throw new Refusal(422, 'too-long', `${error.message} Use missiontree ${request.job}.`);
    } finally {
      end();
    }
  }

  private siteFor(request: DraftRequest): DraftSite {
    const { site } = this;
    const { executor, settings, rehearsed: context } = site.executor(request.executor);
    const fleet = fleetOf(executor);
    return {
      copy: copyOf(executor, { settings, context }),
      reach: reachOf(executor),
      places: [...(fleet?.locations ?? [])].map(([name]) => name),
      robots: [...(fleet?.robots.keys() ?? [])],
    };
  }
}
