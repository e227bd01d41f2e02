import { RaybeamError } from '../../src/index.js';

/** For the `catch` of an optional package's import, which also tells bundlers that it may be absent. */
export function missingPeer(backend: string, install: string): (error: unknown) => never {
  return (error) => {
    const reason = String((error as Error)?.message).split('\n')[0];
    throw new RaybeamError(
      'no-device',
      `The back end "${backend}" needs a package that could not be loaded. Install it with "npm install ${install}". The cause: ${reason}`,
      { cause: error },
    );
  };
}
