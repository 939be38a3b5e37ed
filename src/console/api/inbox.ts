import { z } from 'zod';
import { inboxOf } from '../live/topics.js';
import { Refusal } from '../refusal.js';
import { TOPIC_ANSWERS } from './answers/topics.js';
import { route } from './route.js';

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
    handle({ site, params: { id }, body }) {
      const inbox = site.inboxes.find((each) => each.list().some((item) => item.id === id));
      if (!inbox) throw new Refusal(404, 'not-open', 'It was answered or withdrawn, or its time ran out.');
      inbox.answerFromClient(id, body.answer);
    },
  }),
];
