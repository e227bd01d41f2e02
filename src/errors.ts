/** What went wrong, for programs. Codes are stable; messages are for people and may change. */
export type ErrorCode =
  | 'invalid-argument'
  | 'unknown-option'
  | 'invalid-grid'
  | 'too-large'
  | 'invalid-medium'
  | 'outside-grid'
  | 'unreachable'
  | 'not-converged'
  | 'bad-file'
  | 'missing-metadata'
  | 'ambiguous-input'
  | 'unsupported'
  | 'cannot-read'
  | 'cannot-write'
  | 'cancelled'
  | 'unstable'
  | 'no-device'
  | 'device-lost';

/** Every error that raybeam raises on purpose. */
export class RaybeamError extends Error {
  override readonly name = 'RaybeamError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** The same error, led by the file or the point that it is about. */
function locateError(error: unknown, place: string): unknown {
  if (!(error instanceof RaybeamError) || error.message.startsWith(`${place}: `)) return error;
  return new RaybeamError(error.code, `${place}: ${error.message}`, { cause: error });
}

/** Runs `action`, and names `place` in any RaybeamError that it throws. */
export function within<Result>(place: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw locateError(error, place);
  }
}

export async function withinAsync<Result>(place: string, action: () => Promise<Result>): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    throw locateError(error, place);
  }
}
