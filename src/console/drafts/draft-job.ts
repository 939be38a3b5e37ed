import { SHARED_PORT_TYPES } from '../../host/executor-copy.js';
import { borrow, type Loan } from '../../platform/loan.js';
import { serveJob } from '../../platform/worker.js';
import { answerDraft, type DraftRequest, type DraftSite } from './draft-work.js';

export interface DraftJob {
  readonly request: DraftRequest;
  readonly site: Loan<DraftSite>;
}

serveJob(({ request, site }: DraftJob) => answerDraft(request, borrow(site, SHARED_PORT_TYPES)));
