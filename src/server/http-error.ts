import { STATUS_CODES } from 'node:http';

export const CANNOT_STORE = 507;

export class HttpError extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

/** The one shape of every error. */
export function errorBody(
  statusCode: number,
  message: string,
): { statusCode: number; error: string; message: string } {
  return { statusCode, error: STATUS_CODES[statusCode] ?? 'Error', message };
}
