// With `node --import`, lets a program import the rclnodejs that RCLNODEJS_DIR names as if it were installed.
import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';

export function resolve(specifier, context, next) {
  const parentURL = pathToFileURL(`${process.env.RCLNODEJS_DIR}/package.json`).href;
  return next(specifier, specifier === 'rclnodejs' ? { ...context, parentURL } : context);
}

if (isMainThread) register(import.meta.url);
