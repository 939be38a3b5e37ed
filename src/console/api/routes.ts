import { z } from 'zod';
import { debuggingRoutes } from './debugging.js';
import { editingRoutes } from './editing.js';
import { historyRoutes } from './history.js';
import { inboxRoutes } from './inbox.js';
import { libraryRoutes } from './library.js';
import { missionRoutes } from './missions.js';
import { openApiOf } from './openapi.js';
import { type Route, route } from './route.js';
import { scheduleRoutes } from './schedules.js';
import { systemRoutes } from './system.js';

export const ROUTES: readonly Route[] = [
  ...missionRoutes,
  ...debuggingRoutes,
  ...editingRoutes,
  ...libraryRoutes,
  ...historyRoutes,
  ...scheduleRoutes,
  ...inboxRoutes,
  ...systemRoutes,
  route('GET /openapi.json', {
    name: 'getOpenApi',
    summary: 'This description',
    answer: z.looseObject({}),
    handle: () => openApiOf(ROUTES),
  }),
];
