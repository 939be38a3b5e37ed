import type { ResolveHook } from 'node:module';

/** A module hook that resolves `missiontree` to the running copy, for node modules that have none installed. */
export const resolve: ResolveHook = (specifier, context, next) =>
  next(specifier, /^missiontree(?:\/|$)/.test(specifier) ? { ...context, parentURL: import.meta.url } : context);
