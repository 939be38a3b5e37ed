import { tsImport } from 'tsx/esm/api';

/** A module of src/ that the package does not export, such as `tree/seeded-random`. It shares no state with the build. */
export const internal = (name) => tsImport(`../../src/${name}.ts`, import.meta.url);
