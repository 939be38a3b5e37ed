#!/usr/bin/env node
// Every Node must be able to parse this file, so it has no static import and no recent syntax.
const LEAST_NODE = 20;

if (Number.parseInt(process.versions.node, 10) >= LEAST_NODE) {
  import('./start.js').then(({ start }) => start(process.argv.slice(2)));
} else {
  const advice = 'Get a newer one from https://nodejs.org/en/download.';
  console.error(`missiontree needs Node ${LEAST_NODE} or later, and this is Node ${process.versions.node}. ${advice}`);
  process.exitCode = 2;
}
