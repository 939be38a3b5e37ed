import { z } from 'zod';
import type { InboxItem } from '../../recovery/asking/inbox.js';
import { InputError } from '../../text/diagnostic.js';
import { inboxOf } from '../live/topics.js';
import { Refusal } from '../refusal.js';
import { TOPIC_ANSWERS } from './answers.js';
import { route } from './route.js';
import { pathsFromKeys } from './sent-missions.js';

export const inboxRoutes = [
  route('GET /api/inbox', {
    name: 'listInbox',
    summary: 'The questions and requests for help that wait for a person',
    answer: TOPIC_ANSWERS.inbox,
    handle: ({ site }) => inboxOf(site),
  }),
  route('POST /api/inbox/:id/answer', {
    name: 'answerInboxItem',
    summary: 'Answer one',
    body: z.strictObject({
      answer: z
        .union([z.string(), z.boolean(), z.looseObject({})])
        .describe('Text, a truth value, or for a request {resume, level, set}.'),
    }),
    handle({ site, board, params: { id }, body }) {
      const inbox = site.inboxes.find((each) => each.list().some((item) => item.id === id));
      if (!inbox) throw new Refusal(404, 'not-open', 'It was answered or withdrawn, or its time ran out.');
      const item = inbox.list().find((each) => each.id === id) as InboxItem;
      const definition = board.watchOf(item.missionId)?.mission.definition;
      if (definition && (item.kind === 'text' || Object(body.answer).set !== undefined)) {
        const problems = pathsFromKeys([definition], site.executor(board.executorOf(item.missionId)).executor, site);
        if (problems.length > 0) throw new InputError(problems);
      }
      inbox.answer(id, body.answer);
    },
  }),
];
